// Moves entries to another folder or space, and asks what to do where a name is taken.
import * as api from "./api.js";
import { loss, mayDelete } from "./deleting.js";
import { Dialog } from "./dialog.js";
import { extensionAt, isBelow, join, nameOf, parent, quoted } from "./paths.js";
import { Picker } from "./picker.js";
import { counted, forEach, named } from "./report.js";

const MOST_NUMBERS = 200;

/**
 * Resolves to undefined if the rest is to be left alone.
 * @param {api.Entry} entry
 * @param {string} path which one of its kind has taken
 * @param {boolean} several
 * @param {api.Space} [space]
 */
async function askAboutTaken(entry, path, several, space) {
  const dialog = new Dialog("#taken-dialog");
  const there = await api.summarise([{ ...entry, path }], space);
  const always = /** @type {HTMLInputElement} */ (dialog.part("input"));
  // The folder that is there may hold the very one that is being moved.
  const replaceable = space ? space.mayDelete : mayDelete && (Boolean(entry.id) || !isBelow(entry.path, path));
  const warning = replaceable ? ` Replacing it deletes ${loss(there)}` : "";
  dialog.say(
    ".detail",
    `${quoted(parent(path))} already has a ${entry.id ? "file" : "folder"} of that name.${warning}`,
  );
  dialog.part("[value=replace]").hidden = !replaceable;
  dialog.part("label").hidden = !several;
  return dialog.ask(`${quoted(path)} is taken`, (choice) => ({ choice, always: always.checked }));
}

/**
 * Moves it under the first free name such as "scan (2).pdf", and resolves to that path.
 * @param {api.Entry} entry
 * @param {string} folder
 * @param {api.Space} [space]
 */
async function keepBoth(entry, folder, space) {
  const name = nameOf(entry.path);
  const end = entry.id ? extensionAt(name) : name.length;
  for (let number = 2; ; number++) {
    const path = join(folder, `${name.slice(0, end)} (${number})${name.slice(end)}`);
    try {
      await api.move(entry, path, { space });
      return path;
    } catch (error) {
      if (!api.is(error, 409) || number === MOST_NUMBERS) throw error;
    }
  }
}

/**
 * @param {api.Entry[]} entries
 * @param {{path: string, space?: api.Space}} to
 * @param {Dialog} dialog
 * @param {AbortSignal} closed
 */
async function moveAll(entries, { path: folder, space }, dialog, closed) {
  /** @type {{choice: string, always: boolean} | undefined} */
  let answer;
  /** @type {import("./undoing.js").Step[]} */
  const steps = [];
  /** @type {api.Entry[]} those that took the place of another */
  const heirs = [];
  /** The keys of what this move has put into the folder. */
  const arrived = new Set();
  let numbered = 0;
  /**
   * Whether replacing it would delete something of this very move.
   * @param {api.Entry} entry
   * @param {string} path
   */
  const isOwn = (entry, path) => {
    const key = api.keyOf({ ...entry, path });
    /** @param {api.Entry} other */
    const isThere = (other) => api.keyOf(other) === key || (!entry.id && other !== entry && isBelow(other.path, path));
    return arrived.has(key) || (!space && entries.some(isThere));
  };
  /**
   * @param {api.Entry} entry
   * @param {string} path which is taken
   */
  const decide = async (entry, path) => {
    if (isOwn(entry, path)) return "number";
    // A whole folder is never replaced on the strength of an answer about something else.
    const stands = answer?.always && (answer.choice !== "replace" || entry.id);
    if (!stands) answer = await askAboutTaken(entry, path, entry !== entries.at(-1), space);
    return answer?.choice;
  };
  const cancelled = new AbortController();
  /** @param {api.Entry} entry */
  const one = async (entry) => {
    const wanted = join(folder, nameOf(entry.path));
    if (!space && wanted === entry.path) return true;
    /** @type {import("./undoing.js").Step} */
    const step = { entry, movedTo: wanted };
    try {
      await api.move(entry, wanted, { space });
    } catch (error) {
      if (!api.is(error, 409)) throw error;
      const choice = await decide(entry, wanted);
      if (!choice) cancelled.abort();
      if (!choice || choice === "skip") return false;
      if (choice === "replace") {
        step.trashed = await api.move(entry, wanted, { overwrite: true, space });
        heirs.push(entry);
      } else step.movedTo = await keepBoth(entry, folder, space);
      if (choice === "number") numbered++;
    }
    arrived.add(api.keyOf({ ...entry, path: String(step.movedTo) }));
    steps.push(step);
    return true;
  };
  const { what, ...rest } = await forEach(entries, one, dialog, AbortSignal.any([closed, cancelled.signal]));
  const notes =
    (heirs.length ? ` Replaced ${counted(heirs)}.` : "") +
    (numbered ? ` Some had the same name, so ${numbered === 1 ? "one got a number" : `${numbered} got numbers`}.` : "");
  // There is no Undo, since moving back needs a manager of that space, and would not bring back shares.
  if (space) return { message: `Moved ${what} to ${quoted(folder)} in “\u2068${space.name}\u2069”.${notes}`, ...rest };
  const last = steps.at(-1);
  return {
    message: `Moved ${what} to ${quoted(folder)}.${notes}`,
    at: last ? { ...last.entry, path: String(last.movedTo) } : entries[0],
    undo: steps.some(({ trashed }) => trashed) ? steps : [],
    ...rest,
  };
}

/**
 * @param {api.Entry[]} entries
 * @param {string} [target] a folder that is chosen already
 * @returns {Promise<import("./report.js").Outcome | undefined>}
 */
export async function move(entries, target) {
  const dialog = new Dialog("#move-dialog");
  /** @type {import("./report.js").Outcome | undefined} */
  let otherwise;
  const picker = new Picker(dialog, entries, () => (otherwise = { message: "Moved nothing.", left: entries }));
  const answer = dialog.ask(`Move ${named(entries)}`, (_, closed) =>
    moveAll(entries, target === undefined ? picker : { path: target }, dialog, closed),
  );
  dialog.part(".picker").hidden = target !== undefined;
  if (target === undefined) await picker.open(parent(entries[0].path));
  else dialog.form.requestSubmit();
  return (await answer) ?? otherwise;
}
