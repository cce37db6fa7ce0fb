// What every posted form does: it asks its question, is sent once, and keeps what was typed across a login.
import { ask } from "./confirm.js";
import { tryStorage } from "./storage.js";

const DRAFT = "partwise-draft";

/** A form can be sent again after this long, in case the browser has given up on it. */
const PENDING_MS = 10_000;

/** @type {WeakMap<HTMLFormElement, number>} */
const sentAt = new WeakMap();

let confirming = false;

/**
 * The start of a form's key says which of the page's forms it is.
 * @param {HTMLFormElement} form
 */
const placeOf = (form) => String(new FormData(form).get("_form")).replace(/\w*$/, "");

/**
 * With what an edit form was shown with, so that its draft saves only what was changed.
 * @param {HTMLFormElement} form
 */
const controlsOf = (form) => [
  ...form.querySelectorAll(
    /** @type {"input"} */ ("[name=_shown], [name]:not([name^=_], [type=password], [type=file], button)"),
  ),
];

/** @param {HTMLFormElement} form */
function reveal(form) {
  form.closest("details")?.setAttribute("open", "");
}

/** @param {HTMLFormElement} form */
function keepDraft(form) {
  const values = controlsOf(form).map(({ name, type, value, checked }) => [
    name,
    type === "checkbox" ? checked : value,
  ]);
  tryStorage(() => sessionStorage.setItem(DRAFT, JSON.stringify({ place: placeOf(form), values })));
}

/**
 * A draft is put back only if the login page came in place of its form's answer.
 * @param {Storage} storage
 */
function useDraft(storage) {
  const draft = JSON.parse(storage.getItem(DRAFT) ?? "null");
  if (!draft) return;
  if (document.querySelector("[data-login]")) return storage.setItem(DRAFT, JSON.stringify({ ...draft, waits: true }));
  storage.removeItem(DRAFT);
  const form = draft.waits && [...document.forms].find((one) => placeOf(one) === draft.place);
  if (!form) return;
  const values = new Map(draft.values);
  form.dispatchEvent(new CustomEvent("draft", { detail: [...values.keys()] }));
  for (const control of controlsOf(form).filter(({ name }) => values.has(name))) {
    Object.assign(control, { [control.type === "checkbox" ? "checked" : "value"]: values.get(control.name) });
  }
  const textContent = "Your login had expired, so this was not saved. Check it, and send it again.";
  form.before(Object.assign(document.createElement("p"), { className: "notice", role: "status", textContent }));
  reveal(form);
  form.previousElementSibling?.scrollIntoView();
}

// On the window, so that a script which sends a form itself has had its turn.
addEventListener("submit", (event) => {
  const form = /** @type {HTMLFormElement} */ (event.target);
  if (event.defaultPrevented || form.getAttribute("method") !== "post") return;
  if (performance.now() - (sentAt.get(form) ?? -Infinity) < PENDING_MS) return event.preventDefault();
  const button = /** @type {HTMLButtonElement | null} */ (event.submitter);
  const question = button?.name === "_ask" ? button.value : form.dataset.confirm;
  if (question && !confirming) {
    event.preventDefault();
    return ask(question, button, () => {
      confirming = true;
      form.requestSubmit(button);
      confirming = false;
    });
  }
  sentAt.set(form, performance.now());
  if (!document.querySelector("[data-login]")) keepDraft(form);
});
// These have the server do what this script does.
addEventListener("formdata", (event) => {
  ["_ask", "_keep"].forEach((name) => /** @type {FormDataEvent} */ (event).formData.delete(name));
});
addEventListener("pageshow", () => [...document.forms].forEach((form) => sentAt.delete(form)));
addEventListener("DOMContentLoaded", () => tryStorage(() => useDraft(sessionStorage)));

const refused = document.querySelector(/** @type {"form"} */ ("form[data-refused]"));
if (refused) {
  reveal(refused);
  // A reload then opens the page, and does not post the form again.
  history.replaceState(null, "");
}
