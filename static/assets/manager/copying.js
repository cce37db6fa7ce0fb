// Says who can open a copied link, and offers a share link instead.
import { announce, find } from "../dom.js";

const notice = find("#copied");
const offer = notice.querySelector("a");

/** @type {HTMLElement | undefined} */
let pressed;

for (const button of document.querySelectorAll(/** @type {"button"} */ ("[data-share] [data-copy]"))) {
  button.addEventListener("click", () => {
    pressed = button;
    offer?.setAttribute("href", String(button.closest("[data-share]")?.getAttribute("data-share")));
    notice.hidden = false;
    // A screen reader says "Copied" first.
    setTimeout(() => announce(find("p", notice).innerText), 500);
  });
}
offer?.addEventListener("click", () => (notice.hidden = true));
find("button", notice).addEventListener("click", () => {
  notice.hidden = true;
  pressed?.focus();
});
