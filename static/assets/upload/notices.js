// What the upload form says above itself: why it has stopped, or what has become of an upload.
import { find } from "../dom.js";
import { settings } from "./settings.js";

/** The form may be in a dialog, and files can be dropped or pasted while that is closed. */
export function reveal() {
  const dialog = find("#drop").closest("dialog");
  if (!dialog || dialog.open) return;
  dialog.showModal();
  find(find("#start").hidden ? "#pause" : "#start").focus();
}

/** @param {string} message */
export function showFailure(message) {
  if (message) reveal();
  Object.assign(find("#failure"), { textContent: message, hidden: !message });
  if (message) find("#failure").scrollIntoView({ block: "nearest" });
}

/**
 * @param {string} message
 * @param {string} [id] of an upload to link to
 */
export function showOutcome(message, id) {
  const notice = find("#outcome");
  if (message) reveal();
  notice.hidden = !message;
  find("span", notice).textContent = message;
  Object.assign(find("a", notice), { hidden: !id, href: `${settings.done}${id}` });
}
