// Moves entries to another folder, and asks what to do where a name is taken.
import * as api from "./api.js";
import { inWords } from "./deleting.js";
import { Dialog } from "./dialog.js";
import { extensionAt, join, nameOf, parent, quoted } from "./paths.js";
import { Picker } from "./picker.js";
import { forEach, named } from "./report.js";

const MOST_NUMBERS = 200;

/**
 * Resolves to undefined if the rest is to be left alone.
 * @param {api.Entry} entry
 * @param {string} path which is taken
 * @param {boolean} several
 */
async function askAboutTaken(entry, path, several) {
  const dialog = new Dialog("#taken-dialog");
  const there = await api.summarise([{ path }]);
  const always = /** @type {HTMLInputElement} */ (dialog.part("input"));
  // What is there may hold the very entry that is being moved.
  const replaceable = !entry.path.startsWith(`${path}/`);
  const loss = replaceable ? ` Replacing it deletes ${inWords(there)} for good.` : "";
  dialog.say(
    ".detail",
    `${quoted(parent(path))} already has a ${there.folders ? "folder" : "file"} of that name.${loss}`,
  );
  dialog.part("[value=replace]").hidden = !replaceable;
  dialog.part("label").hidden = !several;
  return dialog.ask(`${quoted(path)} is taken`, (choice) => ({ choice, always: always.checked }));
}

/**
 * Moves it under the first free name such as "scan (2).pdf", and resolves to that path.
 * @param {api.Entry} entry
 * @param {string} folder
 */
async function keepBoth(entry, folder) {
  const name = nameOf(entry.path);
  const end = entry.id ? extensionAt(name) : name.length;
  for (let number = 2; ; number++) {
    const path = join(folder, `${name.slice(0, end)} (${number})${name.slice(end)}`);
    try {
      await api.move(entry, path);
      return path;
    } catch (error) {
      if (!api.is(error, 409) || number === MOST_NUMBERS) throw error;
    }
  }
}

/**
 * @param {api.Entry[]} entries
 * @param {string} folder
 * @param {Dialog} dialog
 * @param {AbortSignal} closed
 */
async function moveAll(entries, folder, dialog, closed) {
  /** @type {{choice: string, always: boolean} | undefined} */
  let answer;
  /** @type {string | undefined} */
  let path;
  const cancelled = new AbortController();
  /** @param {api.Entry} entry */
  const one = async (entry) => {
    const wanted = join(folder, nameOf(entry.path));
    try {
      if (wanted !== entry.path) await api.move(entry, wanted);
    } catch (error) {
      if (!api.is(error, 409)) throw error;
      // A whole folder is never replaced on the strength of an answer about something else.
      const stands =
        answer?.always && (answer.choice !== "replace" || !(await api.summarise([{ path: wanted }])).folders);
      if (!stands) answer = await askAboutTaken(entry, wanted, entry !== entries.at(-1));
      if (!answer) cancelled.abort();
      if (!answer || answer.choice === "skip") return false;
      if (answer.choice === "both") return Boolean((path = await keepBoth(entry, folder)));
      await api.move(entry, wanted, true);
    }
    path = wanted;
    return true;
  };
  const { what, ...rest } = await forEach(entries, one, dialog, AbortSignal.any([closed, cancelled.signal]));
  return { message: `Moved ${what} to ${quoted(folder)}.`, path, ...rest };
}

/**
 * @param {api.Entry[]} entries
 * @param {() => Promise<unknown>} before runs once a folder is chosen
 * @param {string} [target] a folder that is chosen already
 * @returns {Promise<import("./report.js").Outcome | undefined>}
 */
export async function move(entries, before, target) {
  const dialog = new Dialog("#move-dialog");
  /** @type {import("./report.js").Outcome | undefined} */
  let otherwise;
  const picker = new Picker(dialog, entries, () => (otherwise = { message: "Moved nothing.", left: entries }));
  const answer = dialog.ask(`Move ${named(entries)}`, async (_, closed) => {
    await before();
    return moveAll(entries, target ?? picker.path, dialog, closed);
  });
  dialog.part(".picker").hidden = target !== undefined;
  if (target === undefined) await picker.open(parent(entries[0].path));
  else dialog.form.requestSubmit();
  return (await answer) ?? otherwise;
}
