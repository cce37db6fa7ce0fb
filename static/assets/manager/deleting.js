// Deletes, after saying how much will go.
import { find } from "../dom.js";
import * as format from "../upload/format.js";
import * as api from "./api.js";
import { Dialog } from "./dialog.js";
import { forEach, named } from "./report.js";

/** Without a trash, only a manager may. */
export const mayDelete = find("#manager").dataset.mayDelete === "true";

/**
 * Such as "3 files, 2 older versions and 1 folder (12 KB)".
 * @param {api.Summary} summary
 */
function inWords({ files, versions, folders, size }) {
  const parts = [
    files ? format.files(files) : "",
    versions ? format.count(versions, "older version") : "",
    folders ? format.count(folders, files ? "folder" : "empty folder") : "",
  ].filter(Boolean);
  return (new Intl.ListFormat("en-GB").format(parts) || "nothing") + (files ? ` (${format.size(size)})` : "");
}

/**
 * The same, and what becomes of them. It ends a sentence.
 * @param {api.Summary} summary
 */
export function loss(summary) {
  const { keptFor } = find("#manager").dataset;
  const fate = keptFor ? `. What you delete stays in the trash for up to ${keptFor}.` : " for good.";
  return inWords(summary) + fate;
}

/**
 * @param {api.Entry[]} entries
 * @returns {Promise<import("./report.js").Outcome | undefined>}
 */
export async function remove(entries) {
  const dialog = new Dialog("#delete-dialog");
  dialog.say(".detail", `This deletes ${loss(await api.summarise(entries))}`);
  return dialog.ask(`Delete ${named(entries)}?`, async (_, closed) => {
    /** @type {import("./undoing.js").Step[]} */
    const undo = [];
    /** @param {api.Entry} entry */
    const one = async (entry) => {
      const trashed = await api.remove(entry);
      if (trashed) undo.push({ entry, trashed });
      return true;
    };
    const { what, ...rest } = await forEach(entries, one, dialog, closed);
    return { message: `Deleted ${what}.`, undo, ...rest };
  });
}
