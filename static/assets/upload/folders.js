// The empty folders of a dropped tree. No upload can carry them, so they are made one by one.
import { request } from "./request.js";
import { ROOT } from "./settings.js";

/** @type {Set<string>} */
export const emptyFolders = new Set();

export async function makeEmptyFolders() {
  for (const path of emptyFolders) {
    await request("PUT", `${ROOT}api/folders/${path.split("/").map(encodeURIComponent).join("/")}`, {});
    emptyFolders.delete(path);
  }
}
