// What every page has: times in the reader's zone, copy buttons, and no broken pictures.
import { announce } from "./dom.js";
import { localTimes, zone } from "./times.js";

localTimes(document);
document.querySelector("form[method=get] [name=zone]")?.setAttribute("value", zone);

/** @param {string} text */
async function copy(text) {
  // The clipboard API exists only on HTTPS and localhost.
  if (navigator.clipboard) return navigator.clipboard.writeText(text);
  const focused = /** @type {HTMLElement} */ (document.activeElement);
  const area = Object.assign(document.createElement("textarea"), { value: text, className: "unseen" });
  focused.after(area);
  area.select();
  const copied = document.execCommand("copy");
  area.remove();
  focused.focus();
  if (!copied) throw new Error("The browser refused to copy");
}

for (const button of document.querySelectorAll("button")) {
  if (button.dataset.copy === undefined) continue;
  const label = button.textContent;
  button.hidden = false;
  button.addEventListener("click", async () => {
    const outcome = await copy(String(button.dataset.copy)).then(
      () => "Copied",
      () => "Not copied",
    );
    button.textContent = outcome;
    announce(outcome);
    setTimeout(() => (button.textContent = label), 1500);
  });
}

// A page that says what works must not come back from the browser's memory as it was.
addEventListener("pageshow", (event) => event.persisted && document.querySelector("[data-live]") && location.reload());

/** @param {EventTarget | null} picture */
function removeBroken(picture) {
  if (picture instanceof HTMLImageElement && picture.closest(".thumb")) picture.remove();
}

document.addEventListener("error", (event) => removeBroken(event.target), true);
[...document.images].filter((picture) => picture.complete && !picture.naturalWidth).forEach(removeBroken);

for (const link of document.querySelectorAll("header a:not(.brand, #switcher a)")) {
  if (link.getAttribute("href") === location.pathname) link.setAttribute("aria-current", "page");
}

const switcher = document.querySelector(/** @type {"details"} */ ("#switcher"));
switcher?.addEventListener("keydown", ({ key }) => {
  if (key !== "Escape") return;
  switcher.open = false;
  switcher.querySelector("summary")?.focus();
});
