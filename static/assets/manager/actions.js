// Runs an action on some entries, then brings the page and the focus up to date.
import { ROOT } from "../dom.js";
import { tryStorage } from "../storage.js";
import * as api from "./api.js";
import { remove } from "./deleting.js";
import { entryOf, focusRow, folder, isWhole, refresh, rows } from "./listing.js";
import { move } from "./moving.js";
import { newFolder, rename } from "./naming.js";
import { commonFolder, isBelow, parent } from "./paths.js";
import { dismiss, report, undoSteps } from "./report.js";
import { select } from "./selection.js";
import { share } from "./sharing.js";
import { undo } from "./undoing.js";

/** @typedef {import("./report.js").Outcome} Outcome */

/** The server takes request lines of 40 kB. */
const LONGEST_ADDRESS = 32_000;

/** Where an outcome waits while the page changes. */
const CARRIED = "partwise-outcome";

const state = document.body.classList;

/** @param {api.Entry[]} entries */
const isEverything = (entries) => isWhole() && entries.length === rows().length;

/**
 * Results can hold both a folder and what is in it, which goes wherever the folder does.
 * @param {api.Entry[]} entries
 */
function outermost(entries) {
  const folders = entries.filter(({ id }) => !id);
  return entries.filter(({ path }) => !folders.some((above) => isBelow(path, above.path)));
}

/** @param {api.Entry[]} entries */
function downloadAddress(entries) {
  const [{ id, path }] = entries;
  if (entries.length === 1) return id ? `${ROOT}api/files/${id}/content` : api.zipAddress(path, []);
  const address = api.zipAddress(
    commonFolder(entries.map((entry) => entry.path)),
    isEverything(entries) ? [] : entries,
  );
  if (address.length > LONGEST_ADDRESS)
    throw new Error("These are too many names for one zip. Select fewer, or download the whole folder.");
  return address;
}

/** @type {Record<string, (entries: api.Entry[], target?: string) => Promise<Outcome | undefined | void>>} */
const ACTIONS = {
  download: async (entries) => location.assign(downloadAddress(entries)),
  share,
  rename,
  move,
  delete: remove,
  "new-folder": () => newFolder(folder ?? ""),
};

/**
 * Opens another folder, because the open one has moved or gone, and reports the outcome there.
 * @param {string} path
 * @param {Outcome} outcome
 */
function goTo(path, outcome) {
  const address = new URL(location.href);
  address.searchParams.set("folder", path);
  address.searchParams.delete("cursor");
  tryStorage(() => sessionStorage.setItem(CARRIED, JSON.stringify({ path, outcome })));
  location.replace(address);
}

/** Shows the outcome that the page before this one left for it. */
export function reportCarried() {
  const carried = tryStorage(() => JSON.parse(sessionStorage.getItem(CARRIED) ?? "null"));
  tryStorage(() => sessionStorage.removeItem(CARRIED));
  if (carried && carried.path === folder) report(carried.outcome);
}

/** @param {HTMLElement} row */
const keyOfRow = (row) => api.keyOf(entryOf(row));

/**
 * What was not done stays selected, to be tried again.
 * @param {Outcome} outcome
 * @param {number} index of the first row that was acted on
 */
async function showOutcome(outcome, index) {
  const faults = await refresh().then(
    () => [],
    (error) => [`This list may be out of date. ${api.explain(error)}`],
  );
  const left = new Set(outcome.left?.map(api.keyOf));
  select((row) => left.has(keyOfRow(row)));
  const at = outcome.at && api.keyOf(outcome.at);
  const found = rows()
    .map(keyOfRow)
    .findIndex((key) => key === at || left.has(key));
  focusRow(found < 0 ? Math.max(0, index) : found);
  report({ ...outcome, faults: [...(outcome.faults ?? []), ...faults] });
}

/** Takes back what the report offers to undo. */
export async function undoLast() {
  const steps = undoSteps();
  if (!steps.length || state.contains("working")) return;
  state.add("working");
  report({ message: "Undoing…" });
  try {
    const outcome = await undo(steps);
    const [{ entry, movedTo }] = steps;
    if (!entry.id && folder && movedTo === folder && outcome.at) goTo(entry.path, outcome);
    else await showOutcome(outcome, 0);
  } finally {
    state.remove("working");
  }
}

/**
 * @param {string} action
 * @param {api.Entry[]} entries rows, or the open folder itself
 * @param {string} [target] where a move goes, if that is known
 */
export async function act(action, entries, target) {
  if (state.contains("working")) return;
  state.add("working");
  dismiss();
  const first = entries[0] && api.keyOf(entries[0]);
  const index = rows().map(keyOfRow).indexOf(first);
  try {
    const outcome = await ACTIONS[action](outermost(entries), target);
    if (!outcome) return;
    if (folder && first === `${folder}/` && !outcome.left?.length) goTo(outcome.at?.path ?? parent(folder), outcome);
    else await showOutcome(outcome, index);
  } catch (error) {
    const outcome = { message: "That did not work.", faults: [api.explain(error)], left: entries };
    // Something on the page has been moved or deleted from elsewhere.
    if (api.is(error, 404)) await showOutcome(outcome, index);
    else report(outcome);
  } finally {
    state.remove("working");
  }
}
