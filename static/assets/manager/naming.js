// New folders and new names.
import * as api from "./api.js";
import { Dialog } from "./dialog.js";
import { checkedName, extensionAt, join, nameOf, parent, quoted } from "./paths.js";
import { fault } from "./report.js";

/** @typedef {import("./report.js").Outcome} Outcome */

/** @param {string} path */
const taken = (path) => new Error(`${quoted(path)} is taken in this folder. Choose another name.`);

/**
 * @param {{title: string, button: string, folder: string, name: string, stem: number}} form
 * @param {(path: string) => Promise<Outcome | undefined>} use
 */
function askName({ title, button, folder, name, stem }, use) {
  const dialog = new Dialog("#name-dialog");
  const input = /** @type {HTMLInputElement} */ (dialog.part("input"));
  dialog.say("[type=submit]", button);
  const answer = dialog.ask(title, async () => {
    input.focus();
    const path = join(folder, checkedName(input.value));
    return use(path).catch((error) => Promise.reject(api.is(error, 409) ? taken(path) : error));
  });
  input.value = name;
  input.setSelectionRange(0, stem);
  return answer;
}

/**
 * @param {string} folder
 * @param {api.Space} [space]
 */
export const newFolder = (folder, space) =>
  askName({ title: "New folder", button: "Create", folder, name: "", stem: 0 }, async (path) => {
    if (!(await api.makeFolder(path, space))) throw taken(path);
    return { message: `Created ${quoted(path)}.`, at: { path } };
  });

/** @param {api.Entry[]} entries */
export function rename([entry]) {
  const name = nameOf(entry.path);
  const stem = entry.id ? extensionAt(name) : name.length;
  const title = `Rename ${quoted(entry.path)}`;
  return askName({ title, button: "Rename", folder: parent(entry.path), name, stem }, async (path) => {
    if (path === entry.path) return undefined;
    try {
      await api.move(entry, path);
    } catch (error) {
      // No other name would help, so the dialog closes and the list is brought up to date.
      if (api.is(error, 404, 412)) return { message: "Renamed nothing.", faults: [fault(entry, error)], left: [entry] };
      throw error;
    }
    return { message: `Renamed to ${quoted(path)}.`, at: { ...entry, path } };
  });
}
