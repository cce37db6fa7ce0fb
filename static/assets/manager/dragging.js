// Moves rows that are dragged onto a folder or a breadcrumb.
import { act } from "./actions.js";
import { entryOf, listing, rowOf } from "./listing.js";
import { withSelection } from "./selection.js";

/** @type {import("./api.js").Entry[]} */
let dragged = [];

/** @param {DragEvent} event */
function targetOf({ target }) {
  const place = target instanceof Element ? target.closest(/** @type {"li"} */ ("[data-into]")) : null;
  return place && dragged.length && dragged.every(({ id, path }) => id || `/${path}` !== place.dataset.into)
    ? place
    : null;
}

/** @param {Element | null} place */
function mark(place) {
  document.querySelector(".target")?.classList.remove("target");
  place?.classList.add("target");
}

export function listenForDrags() {
  listing.addEventListener("dragstart", ({ target }) => {
    const row = rowOf(target);
    dragged = row ? withSelection(row).map(entryOf) : [];
  });
  document.addEventListener("dragover", (event) => {
    const place = targetOf(event);
    mark(place);
    if (place) event.preventDefault();
  });
  document.addEventListener("drop", (event) => {
    const place = targetOf(event);
    if (!place) return;
    event.preventDefault();
    act("move", dragged, place.dataset.into?.slice(1));
  });
  document.addEventListener("dragend", () => {
    dragged = [];
    mark(null);
  });
}
