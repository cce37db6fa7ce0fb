// Asks a form's question in a dialog of the page.
import { find } from "./dom.js";

/**
 * @param {string} question what follows its question mark is the detail
 * @param {HTMLElement | null} button whose words and colour the answer takes
 * @param {() => void} confirmed
 */
export function ask(question, button, confirmed) {
  const dialog = /** @type {HTMLDialogElement} */ (find("#confirm-dialog"));
  const [heading, ...rest] = question.split(/(?<=\?) (?=[^?]*$)/);
  find("h2", dialog).textContent = heading;
  Object.assign(find("p", dialog), { textContent: rest.join(), hidden: !rest.length });
  const yes = find("[value=yes]", dialog);
  yes.textContent = button?.textContent ?? "Yes, go on";
  yes.classList.toggle("grave", Boolean(button?.classList.contains("danger")));
  find("form", dialog).onsubmit = ({ submitter }) => {
    dialog.close();
    if (submitter === yes) confirmed();
  };
  dialog.showModal();
}

// The second click of a double click must not answer a dialog that the first has opened under the pointer.
/** @type {Element | null} */
let clickedIn = null;
addEventListener(
  "click",
  (event) => {
    const dialog = /** @type {Element} */ (event.target).closest("dialog");
    if (event.detail < 2 || !dialog || dialog === clickedIn) return void (clickedIn = dialog);
    event.preventDefault();
    event.stopPropagation();
  },
  true,
);
