// The rows on the page. The server renders them all, also those that come later.
import { find } from "../dom.js";
import { localTimes } from "../times.js";
import { request } from "../upload/request.js";

/** @typedef {import("./api.js").Entry} Entry */

export const listing = find("#listing");

/** The open folder's path. Undefined among the results of a search. The page writes a slash before it. */
export const folder = listing.dataset.folder?.slice(1);

/** Those that can be selected, which older versions among results cannot. */
export const rows = () => [...listing.querySelectorAll(/** @type {"li"} */ ("li[data-path]"))];

/** @param {EventTarget | null} target */
export const rowOf = (target) =>
  target instanceof Element ? target.closest(/** @type {"li"} */ ("li[data-path]")) : null;

/**
 * @param {HTMLElement} row
 * @returns {Entry}
 */
export const entryOf = ({ dataset: { path, id, sha256 } }) => ({
  path: String(path),
  id,
  sha256,
  asOf: listing.dataset.asOf,
});

/** @returns {Entry} */
export const openFolder = () => ({ path: String(folder), asOf: listing.dataset.asOf });

/** @returns {HTMLAnchorElement | null} */
export const nextLink = () => listing.querySelector("a[rel=next]");

/** Whether the page shows everything that the open folder holds. */
export const isWhole = () => folder !== undefined && !listing.querySelector(".paging a");

const changed = () => listing.dispatchEvent(new Event("rows"));

/** @param {string} address */
async function load(address) {
  const reply = await request("GET", address, { headers: { Accept: "text/html" } });
  const page = new DOMParser().parseFromString(reply.responseText, "text/html");
  const loaded = page.querySelector("#listing");
  if (!loaded) throw new Error("You are logged out. Reload the page to log in again.");
  localTimes(loaded);
  return loaded;
}

/**
 * Adds the next page's rows, if there is one.
 * @param {Element} shown
 */
async function extend(shown) {
  const link = shown.querySelector("a[rel=next]");
  if (!link) return false;
  const address = link.getAttribute("href");
  const loaded = await load(String(address));
  // Another call got there first.
  if (!shown.contains(link) || link.getAttribute("href") !== address) return true;
  find(".entries", shown).append(...loaded.querySelectorAll(".entries > li"));
  const next = loaded.querySelector("a[rel=next]")?.getAttribute("href");
  if (next) link.setAttribute("href", next);
  else link.remove();
  return true;
}

/** @param {number} wanted pages are added until there are that many rows, or no more */
export async function showMore(wanted) {
  try {
    while (rows().length < wanted && (await extend(listing)));
  } finally {
    changed();
  }
}

/** Shows what is there now, as far down as before. */
export async function refresh() {
  const wanted = rows().length;
  const loaded = await load(location.href);
  while (loaded.querySelectorAll("li[data-path]").length < wanted && (await extend(loaded)));
  listing.replaceChildren(...loaded.children);
  listing.dataset.asOf = String(loaded.getAttribute("data-as-of"));
  changed();
}

/** @param {number} index of a row. The last one stands in for those past the end */
export function focusRow(index) {
  const all = rows();
  const row = all[Math.min(index, all.length - 1)];
  (row ? find("a.name", row) : listing).focus();
}
