// The empty folders of a dropped tree. No upload can carry them, so they are made one by one.
import { ROOT } from "../dom.js";
import { encode } from "../manager/paths.js";
import { request } from "./request.js";

/** @type {Set<string>} */
export const emptyFolders = new Set();

export async function makeEmptyFolders() {
  for (const path of emptyFolders) {
    await request("PUT", `${ROOT}api/folders/${encode(path)}`, {});
    emptyFolders.delete(path);
  }
}
