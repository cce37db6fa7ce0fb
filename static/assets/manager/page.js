// Turns the list of a folder or of a search's results into a file manager.
import { announce, find } from "../dom.js";
import * as format from "../upload/format.js";
import { act, reportCarried, undoLast } from "./actions.js";
import { explain } from "./api.js";
import { listenForDrags } from "./dragging.js";
import { listenForKeys } from "./keys.js";
import { entryOf, focusRow, listing, nextLink, rows, showMore } from "./listing.js";
import { openMenu } from "./menu.js";
import { dismiss, report } from "./report.js";
import { keepPlace } from "./returning.js";
import { select, selected } from "./selection.js";

/** How many rows one press of "Select the rest" adds at most. */
const MOST_AT_ONCE = 2000;

const mayChange = Boolean(document.querySelector("#menu"));

/**
 * @param {number} count
 * @param {(before: number) => void} then
 */
function addRows(count, then) {
  const before = rows().length;
  showMore(before + count).then(
    () => then(before),
    (error) => report({ message: "No more could be shown.", faults: [explain(error)] }),
  );
}

/** @param {HTMLElement} control */
function press(control) {
  const { action } = control.dataset;
  if (action === "upload") {
    /** @type {HTMLDialogElement} */ (find("#upload-dialog")).showModal();
    find("#pick-files").focus();
  } else if (action === "undo") undoLast();
  else if (action === "menu") openMenu(control);
  else act(String(action), action === "new-folder" ? [] : selected().map(entryOf));
}

document.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target);
  const control = target.closest(/** @type {"button"} */ ("[data-action]"));
  if (control) press(control);
  if (target !== nextLink() || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  addRows(1, (before) => {
    focusRow(before);
    announce(`${format.count(rows().length, "item")} shown`);
  });
});
find("#select-rest").addEventListener("click", () =>
  addRows(MOST_AT_ONCE, () => {
    select(() => true);
    find("#select-all").focus();
    announce(find("#selected").textContent);
  }),
);
find("#report .icon").addEventListener("click", () => {
  dismiss();
  listing.focus({ preventScroll: true });
});
listenForKeys(mayChange);
if (mayChange) listenForDrags();
reportCarried();
keepPlace();

// An upload, or a delete on another page, ends by coming here, and a reload should not tell of it again.
const address = new URL(location.href);
const told = ["uploaded", "deleted", "file", "upload", "files"].filter((name) => address.searchParams.has(name));
told.forEach((name) => address.searchParams.delete(name));
if (told.length) history.replaceState(history.state, "", address);

if (listing.dataset.uploaded) {
  report({ message: `Uploaded ${format.files(Number(listing.dataset.uploaded))}.` });
  focusRow(
    Math.max(
      0,
      rows().findIndex((row) => row.matches(".fresh")),
    ),
  );
}
