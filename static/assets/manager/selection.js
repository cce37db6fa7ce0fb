// Which rows are ticked, and the bar that acts on them.
import { announce, find } from "../dom.js";
import { listing, nextLink, rowOf, rows } from "./listing.js";

/** @param {Element} row */
const box = (row) => /** @type {HTMLInputElement} */ (find("input", row));

const all = /** @type {HTMLInputElement} */ (find("#select-all"));

/** @type {HTMLLIElement | undefined} where a range begins */
let anchor;

export const selected = () => rows().filter((row) => box(row).checked);

function show() {
  const count = selected().length;
  const total = rows().length;
  Object.assign(all, { checked: count > 0 && count === total, indeterminate: count > 0 && count < total });
  find("#columns").hidden = !total;
  find("#selection").hidden = !count;
  find("#selected").textContent = `${count.toLocaleString("en")} selected`;
  find("#select-rest").hidden = !all.checked || !nextLink();
  document.querySelector("#selection [data-action=rename]")?.toggleAttribute("disabled", count !== 1);
}

/** @param {(row: HTMLLIElement) => boolean} wanted */
export function select(wanted) {
  for (const row of rows()) box(row).checked = wanted(row);
  show();
}

/**
 * @param {HTMLLIElement} row
 * @param {boolean} checked
 * @param {boolean} ranged all from the row that was last ticked to this one
 */
export function tick(row, checked, ranged) {
  const every = rows();
  const ends = [every.indexOf(row), every.indexOf(ranged && anchor?.isConnected ? anchor : row)];
  for (const one of every.slice(Math.min(...ends), Math.max(...ends) + 1)) box(one).checked = checked;
  anchor = row;
  show();
  announce(find("#selected").textContent);
}

/** @param {HTMLLIElement} row */
export const isSelected = (row) => box(row).checked;

/**
 * What an action on this row applies to: the selection if the row is part of it, or else the row alone.
 * @param {HTMLLIElement} row
 */
export const withSelection = (row) => (isSelected(row) ? selected() : [row]);

listing.addEventListener("click", (event) => {
  const target = /** @type {Element} */ (event.target);
  const row = rowOf(target);
  if (!row || target.closest("a, button")) return;
  tick(row, target === box(row) ? isSelected(row) : !isSelected(row), event.shiftKey);
  box(row).focus({ preventScroll: true });
});
// A click with Shift would select the text between the rows too.
listing.addEventListener("mousedown", (event) => event.shiftKey && rowOf(event.target) && event.preventDefault());
listing.addEventListener("rows", show);
all.addEventListener("change", () => {
  const checked = all.checked;
  select(() => checked);
  announce(find("#selected").textContent);
});
find("#select-none").addEventListener("click", () => {
  select(() => false);
  all.focus();
});
show();
