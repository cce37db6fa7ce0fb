// Runs an action on some entries, then brings the page and the focus up to date.
import * as api from "./api.js";
import { remove } from "./deleting.js";
import { focusRow, folder, isWhole, refresh, rows } from "./listing.js";
import { move } from "./moving.js";
import { newFolder, rename } from "./naming.js";
import { parent } from "./paths.js";
import { dismiss, report } from "./report.js";
import { select } from "./selection.js";
import { share } from "./sharing.js";

/** @typedef {import("./report.js").Outcome} Outcome */

/** The server takes request lines of 40 kB. */
const LONGEST_ADDRESS = 32_000;

const state = document.body.classList;

/** @param {api.Entry[]} entries */
const isEverything = (entries) => isWhole() && entries.length === rows().length && entries[0].path !== folder;

/** @param {api.Entry[]} entries */
function downloadAddress(entries) {
  const [{ id, path }] = entries;
  if (entries.length === 1) return id ? `${api.ROOT}api/files/${id}/content` : api.zipAddress(path, []);
  if (entries.some((entry) => parent(entry.path) !== parent(path)))
    throw new Error("A zip takes files from one folder. Select those of one folder, or share these by a link.");
  const address = api.zipAddress(parent(path), isEverything(entries) ? [] : entries);
  if (address.length > LONGEST_ADDRESS)
    throw new Error("These are too many names for one zip. Select fewer, or download the whole folder.");
  return address;
}

/**
 * A folder that came only from its files' paths would go with the last of them, from under the person who has it open.
 * @param {api.Entry[]} entries
 */
const keepFolder = (entries) => async () => {
  if (!folder) return;
  const emptied = entries[0].path === folder ? parent(folder) : isEverything(entries) ? folder : "";
  if (emptied) await api.makeFolder(emptied);
};

/** @type {Record<string, (entries: api.Entry[], target?: string) => Promise<Outcome | undefined | void>>} */
const ACTIONS = {
  download: async (entries) => location.assign(downloadAddress(entries)),
  share,
  rename,
  move: (entries, target) => move(entries, keepFolder(entries), target),
  delete: (entries) => remove(entries, keepFolder(entries)),
  "new-folder": () => newFolder(folder ?? ""),
};

/** @param {string} path */
function goTo(path) {
  const address = new URL(location.href);
  address.searchParams.set("folder", path);
  address.searchParams.delete("cursor");
  location.replace(address);
}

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
  const left = new Set(outcome.left?.map(({ path }) => path));
  select((row) => left.has(String(row.dataset.path)));
  const found = rows().findIndex(({ dataset: { path } }) => path === outcome.path || left.has(String(path)));
  focusRow(found < 0 ? Math.max(0, index) : found);
  report({ ...outcome, faults: [...(outcome.faults ?? []), ...faults] });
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
  const first = entries[0]?.path;
  const index = rows().findIndex((row) => row.dataset.path === first);
  try {
    const outcome = await ACTIONS[action](entries, target);
    if (!outcome) return;
    if (folder && first === folder && !outcome.left?.length) goTo(outcome.path ?? parent(folder));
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
