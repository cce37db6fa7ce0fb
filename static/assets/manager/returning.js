// Brings the list back to the row from which it was left.
import { find } from "../dom.js";
import { keyOf } from "./api.js";
import { entryOf, listing, showMore } from "./listing.js";

/**
 * What the history keeps of the list.
 * @typedef {object} Place
 * @property {number} rows how many were shown
 * @property {string} key of the row that was opened
 * @property {number} top where that row was in the window
 */

/** Older versions among results too. */
const allRows = () => [...listing.querySelectorAll(/** @type {"li"} */ (".entries > li"))];

/** @param {HTMLLIElement} row */
const keyOfRow = (row) => row.dataset.id ?? keyOf(entryOf(row));

/** @param {HTMLLIElement} row */
function remember(row) {
  /** @type {Place} */
  const place = {
    rows: listing.querySelectorAll("li[data-path]").length,
    key: keyOfRow(row),
    top: row.getBoundingClientRect().top,
  };
  history.replaceState(place, "");
}

/** @param {Place} place */
async function restore({ rows, key, top }) {
  // Without a connection, the rows that are there will do.
  await showMore(rows).catch(() => {});
  const row = allRows().find((one) => keyOfRow(one) === key);
  if (!row) return;
  find("a.name", row).focus({ preventScroll: true });
  scrollBy(0, row.getBoundingClientRect().top - top);
}

/**
 * A link has asked for the rows around this one. From now on the address names where they start, since the file may go.
 * @param {HTMLLIElement} row
 */
function arrive(row) {
  const address = new URL(location.href);
  address.hash = "";
  address.searchParams.delete("at");
  if (listing.dataset.start) address.searchParams.set("cursor", listing.dataset.start);
  history.replaceState(null, "", address);
  row.scrollIntoView({ block: "center" });
  find("a.name", row).focus({ preventScroll: true });
  remember(row);
}

export function keepPlace() {
  listing.addEventListener("click", ({ target }) => {
    const row = /** @type {Element} */ (target).closest("a")?.closest("li");
    if (row) remember(row);
  });
  const asked = listing.querySelector(/** @type {"li"} */ ("#at"));
  if (asked) arrive(asked);
  else if (history.state?.key) restore(history.state);
}
