// Does one thing to several entries, and says how that went.
import { announce, find } from "../dom.js";
import * as format from "../upload/format.js";
import { explain, is } from "./api.js";
import { quoted } from "./paths.js";

/**
 * @typedef {import("./api.js").Entry} Entry
 *
 * @typedef {object} Outcome
 * @property {string} message
 * @property {string[]} [faults]
 * @property {Entry[]} [left] those to which nothing was done
 * @property {string} [path] of what was made, or where one entry is now
 */

const MOST_FAULTS = 10;
const MESSAGE_MS = 8000;

let fading = 0;

/** @param {Entry[]} entries */
export const named = (entries) =>
  entries.length === 1 ? quoted(entries[0].path) : format.count(entries.length, "item");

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
      faults.push(`${quoted(entry.path)}: ${explain(error)}`);
      if (is(error, 0, 401, 403, 429)) break;
    }
  }
  bar.hidden = true;
  const left = entries.filter((entry) => !done.has(entry));
  const some = `${done.size.toLocaleString("en")} of ${named(entries)}`;
  return { left, faults, what: !left.length ? named(entries) : done.size ? some : "nothing" };
}

export function dismiss() {
  find("#report").hidden = true;
}

/**
 * Faults stay until they are dismissed.
 * @param {Outcome} outcome
 */
export function report({ message, faults = [] }) {
  const notice = find("#report");
  const lines = faults.slice(0, MOST_FAULTS);
  if (faults.length > lines.length) lines.push(`${format.count(faults.length - lines.length, "more item")} failed.`);
  find("p", notice).textContent = message;
  find("ul", notice).replaceChildren(
    ...lines.map((textContent) => Object.assign(document.createElement("li"), { textContent })),
  );
  notice.classList.toggle("error", faults.length > 0);
  notice.hidden = false;
  announce([message, ...lines].join(" "));
  clearTimeout(fading);
  if (!faults.length) fading = window.setTimeout(() => notice.matches(":focus-within") || dismiss(), MESSAGE_MS);
}
