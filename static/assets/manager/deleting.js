// Deletes, after saying how much will go.
import * as format from "../upload/format.js";
import * as api from "./api.js";
import { Dialog } from "./dialog.js";
import { forEach, named } from "./report.js";

/**
 * Such as "3 files, 2 older versions and 1 folder (12 KB)".
 * @param {api.Summary} summary
 */
export function inWords({ files, versions, folders, size }) {
  const parts = [
    files ? format.files(files) : "",
    versions ? format.count(versions, "older version") : "",
    folders ? format.count(folders, files ? "folder" : "empty folder") : "",
  ].filter(Boolean);
  return (new Intl.ListFormat("en-GB").format(parts) || "nothing") + (files ? ` (${format.size(size)})` : "");
}

/**
 * @param {api.Entry[]} entries
 * @param {() => Promise<unknown>} before runs once the answer is yes
 * @returns {Promise<import("./report.js").Outcome | undefined>}
 */
export async function remove(entries, before) {
  const dialog = new Dialog("#delete-dialog");
  dialog.say(".detail", `This deletes ${inWords(await api.summarise(entries))} for good.`);
  return dialog.ask(`Delete ${named(entries)}?`, async (_, closed) => {
    await before();
    const one = (/** @type {api.Entry} */ entry) => api.remove(entry).then(() => true);
    const { what, ...rest } = await forEach(entries, one, dialog, closed);
    return { message: `Deleted ${what}.`, ...rest };
  });
}
