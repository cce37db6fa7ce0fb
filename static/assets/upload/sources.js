// The ways in which files reach the queue: pickers, drag and drop, and the clipboard.
import { find } from "../dom.js";
import { documents, general, placeAt } from "./places.js";
import { settings } from "./settings.js";

/** @typedef {{file: File, path: string}} Picked */
/** @typedef {import("./places.js").Place} Place */

/**
 * @callback Add
 * @param {Picked[]} picked with their paths from the top folder
 * @param {Place} place
 * @param {string[]} [emptyFolders]
 * @returns {void}
 */

/** @param {Iterable<File>} files */
const named = (files) => [...files].map((file) => ({ file, path: file.webkitRelativePath || file.name }));

/** @type {(path: string, folder?: string) => string} */
const within = (path, folder = settings.folder) => (folder ? `${folder}/${path}` : path);

/** @type {(picked: Picked[], folder?: string) => Picked[]} */
const into = (picked, folder) => picked.map(({ file, path }) => ({ file, path: within(path, folder) }));

/**
 * @param {FileSystemEntry} entry
 * @param {string[]} empty gets the folders that hold nothing
 * @returns {Promise<Picked[]>}
 */
async function walk(entry, empty) {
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
    if (!some.length) break;
    found.push(...(await Promise.all(some.map((child) => walk(child, empty)))));
  }
  if (!found.length) empty.push(entry.fullPath.slice(1));
  return found.flat().sort((a, b) => (a.path < b.path ? -1 : 1));
}

/** @param {DataTransfer} transfer */
async function dropped(transfer) {
  /** @type {string[]} */
  const empty = [];
  // The items are gone after the first await.
  const items = [...transfer.items].map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const each = items.map(({ entry, file }) => (entry?.isDirectory ? walk(entry, empty) : named(file ? [file] : [])));
  return { picked: (await Promise.all(each)).flat(), empty };
}

/**
 * Browsers call every screenshot image.png.
 * @param {File} file
 */
function pasted(file) {
  const time = new Date().toLocaleString("sv").replaceAll(":", ".");
  return { file, path: file.name === "image.png" ? `Screenshot ${time}.png` : file.name };
}

/** @type {(input: HTMLInputElement, button: HTMLElement, place: Place, add: Add) => void} */
function pickWith(input, button, place, add) {
  const take = () => {
    add(into(named(input.files ?? [])), place);
    input.value = "";
  };
  input.addEventListener("change", take);
  if (input.value) take();
  Object.assign(input, { required: false, hidden: true });
  button.addEventListener("click", () => input.click());
}

/** @type {(place: Place, add: Add) => void} */
export function listenForDocument(place, add) {
  pickWith(find("input", place.element), find("button", place.element), place, add);
  for (const part of place.element.querySelectorAll(".scripted")) part.removeAttribute("hidden");
}

/**
 * The row or the breadcrumb of a folder, in the file manager.
 * @param {EventTarget | null} target
 */
const folderAt = (target) => (target instanceof Element ? target.closest(/** @type {"li"} */ ("[data-into]")) : null);

/** @param {EventTarget | null} target */
function highlight(target) {
  const chosen = target && !folderAt(target) && placeAt(target);
  [general, ...documents].forEach((place) => place.element.classList.toggle("over", place === chosen));
  document.querySelector("[data-into].target")?.classList.remove("target");
  folderAt(target)?.classList.add("target");
}

/**
 * @param {Add} add
 * @param {(message: string) => void} fail
 */
export function listenForFiles(add, fail) {
  pickWith(find("#files"), find("#pick-files"), general, add);
  pickWith(find("#folder"), find("#pick-folder"), general, add);
  documents.forEach((place) => listenForDocument(place, add));

  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    highlight(event.target);
  });
  addEventListener("dragleave", (event) => event.relatedTarget || highlight(null));
  addEventListener("drop", (event) => {
    highlight(null);
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const folder = folderAt(event.target)?.dataset.into?.slice(1);
    dropped(event.dataTransfer).then(
      ({ picked, empty }) =>
        add(
          into(picked, folder),
          placeAt(event.target),
          empty.map((path) => within(path, folder)),
        ),
      (error) => fail(`Nothing was added, because a folder could not be read: ${error.message}`),
    );
  });
  document.addEventListener("paste", (event) => {
    const data = event.clipboardData;
    // Office programs put a picture beside the text that is meant for the note.
    if (!data?.files.length || (event.target instanceof HTMLTextAreaElement && data.types.includes("text/plain")))
      return;
    event.preventDefault();
    add(into([...data.files].map(pasted)), placeAt(document.activeElement));
  });
}
