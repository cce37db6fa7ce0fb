// The ways in which files reach the queue: pickers, drag and drop, and the clipboard.
import { find } from "../dom.js";
import { documents, general, placeAt } from "./places.js";

/** @typedef {{file: File, path: string}} Picked */
/** @typedef {import("./places.js").Place} Place */

/** @param {Iterable<File>} files */
const named = (files) => [...files].map((file) => ({ file, path: file.webkitRelativePath || file.name }));

/**
 * @param {FileSystemEntry} entry
 * @returns {Promise<Picked[]>}
 */
async function walk(entry) {
  if (entry.isFile) {
    /** @type {File} */
    const file = await new Promise((resolve, reject) =>
      /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject),
    );
    return [{ file, path: entry.fullPath.slice(1) }];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const found = [];
  // A folder's entries come a hundred at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const some = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (!some.length) return found.flat().sort((a, b) => (a.path < b.path ? -1 : 1));
    found.push(...(await Promise.all(some.map(walk))));
  }
}

/** @param {DataTransfer} transfer */
async function dropped(transfer) {
  // The items are gone after the first await.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const each = items.map(({ entry, file }) => (entry?.isDirectory ? walk(entry) : named(file ? [file] : [])));
  return (await Promise.all(each)).flat();
}

/**
 * Browsers call every screenshot image.png.
 * @param {File} file
 */
function pasted(file) {
  const time = new Date().toLocaleString("sv").replaceAll(":", ".");
  return { file, path: file.name === "image.png" ? `Screenshot ${time}.png` : file.name };
}

/**
 * @param {(picked: Picked[], place: Place) => void} add
 * @param {(message: string) => void} fail
 */
export function listenForFiles(add, fail) {
  const files = /** @type {HTMLInputElement} */ (find("#files"));
  const folder = Object.assign(document.createElement("input"), { type: "file", webkitdirectory: true });
  /** @type {(input: HTMLInputElement, button: HTMLElement, place: Place) => void} */
  const pickWith = (input, button, place) => {
    const take = () => {
      add(named(input.files ?? []), place);
      input.value = "";
    };
    input.addEventListener("change", take);
    if (input.value) take();
    Object.assign(input, { required: false, hidden: true });
    button.addEventListener("click", () => input.click());
  };
  pickWith(files, find("#pick-files"), general);
  pickWith(folder, find("#pick-folder"), general);
  for (const place of documents) pickWith(find("input", place.element), find("button", place.element), place);

  /** @param {Place} [target] */
  const highlight = (target) =>
    [general, ...documents].forEach((place) => place.element.classList.toggle("over", place === target));
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(placeAt(event.target));
  });
  addEventListener("dragleave", (event) => event.relatedTarget || highlight());
  addEventListener("drop", (event) => {
    highlight();
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    dropped(event.dataTransfer).then(
      (picked) => (picked.length ? add(picked, placeAt(event.target)) : fail("That folder holds no files.")),
      (error) => fail(`Nothing was added, because a folder could not be read: ${error.message}`),
    );
  });
  document.addEventListener("paste", (event) => {
    const data = event.clipboardData;
    // Office programs put a picture beside the text that is meant for the note.
    if (!data?.files.length || (event.target instanceof HTMLTextAreaElement && data.types.includes("text/plain")))
      return;
    event.preventDefault();
    add([...data.files].map(pasted), placeAt(document.activeElement));
  });
}
