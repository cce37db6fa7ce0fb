// Does one thing to several entries, and says how that went.
import { announce, find } from "../dom.js";
import * as format from "../upload/format.js";
import { explain, is, isGeneral } from "./api.js";
import { quoted } from "./paths.js";

/**
 * @typedef {import("./api.js").Entry} Entry
 *
 * @typedef {object} Outcome
 * @property {string} message
 * @property {string[]} [faults]
 * @property {Entry[]} [left] those to which nothing was done
 * @property {Entry} [at] what was made, or one entry where it is now
 * @property {import("./undoing.js").Step[]} [undo] what Undo would take back
 */

const MOST_FAULTS = 10;
const MESSAGE_MS = 8000;

let fading = 0;

/** @type {import("./undoing.js").Step[]} */
let undoable = [];

/** What the report offers to undo. */
export const undoSteps = () => undoable;

/**
 * Such as "3 files", or "3 items" for files and folders together.
 * @param {Entry[]} entries
 */
export function counted(entries) {
  const files = entries.filter(({ id }) => id).length;
  return format.count(entries.length, files === entries.length ? "file" : files ? "item" : "folder");
}

/** @param {Entry[]} entries */
export const named = (entries) => (entries.length === 1 ? quoted(entries[0].path) : counted(entries));

/**
 * Why nothing was done to the entry.
 * @param {Entry} entry
 * @param {unknown} error
 */
export const fault = (entry, error) =>
  `${quoted(entry.path)}: ${is(error, 404) ? "It has been moved or deleted since it was listed." : explain(error)}`;

/**
 * One failure does not stop the others, unless it would be theirs too.
 * @param {Entry[]} entries
 * @param {(entry: Entry) => Promise<boolean>} work false if it passes this one over
 * @param {import("./dialog.js").Dialog} dialog which shows the progress
 * @param {AbortSignal} stop
 */
export async function forEach(entries, work, dialog, stop) {
  /** @type {Set<Entry>} */
  const done = new Set();
  const faults = [];
  const bar = /** @type {HTMLProgressElement} */ (dialog.part("progress"));
  for (const [index, entry] of entries.entries()) {
    if (stop.aborted) break;
    Object.assign(bar, { hidden: false, max: entries.length, value: index });
    try {
      if (await work(entry)) done.add(entry);
    } catch (error) {
      faults.push(fault(entry, error));
      if (isGeneral(error)) break;
    }
  }
  bar.hidden = true;
  const left = entries.filter((entry) => !done.has(entry));
  const some = `${done.size.toLocaleString("en")} of ${named(entries)}`;
  return { left, faults, what: !left.length ? named(entries) : done.size ? some : "nothing" };
}

export function dismiss() {
  find("#report").hidden = true;
  document.querySelector("#deleted")?.remove();
  undoable = [];
}

/**
 * Faults, and an offer to undo, stay until they are dismissed.
 * @param {Outcome} outcome
 */
export function report({ message, faults = [], undo = [] }) {
  const notice = find("#report");
  const lines = faults.slice(0, MOST_FAULTS);
  if (faults.length > lines.length) lines.push(`${format.count(faults.length - lines.length, "more item")} failed.`);
  find("p", notice).textContent = message;
  find("ul", notice).replaceChildren(
    ...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })),
  );
  notice.classList.toggle("error", faults.length > 0);
  notice.hidden = false;
  undoable = undo;
  notice.querySelector("[data-action=undo]")?.toggleAttribute("hidden", !undo.length);
  announce([message, ...lines, ...(undo.length ? ["Press Control+Z to undo."] : [])].join(" "));
  clearTimeout(fading);
  if (!faults.length && !undo.length)
    fading = window.setTimeout(() => notice.matches(":focus-within") || dismiss(), MESSAGE_MS);
}
