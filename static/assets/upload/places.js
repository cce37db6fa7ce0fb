// Where files can be dropped: a place for each document that a link asks for, and one for all other files.
import { find } from "../dom.js";

/**
 * @typedef {object} Place
 * @property {HTMLElement} element
 * @property {HTMLElement} list shows its files
 * @property {string} field the name that its files are sent under
 * @property {string} [label] the document's
 * @property {string} [accept]
 * @property {string} [types] the same in words
 * @property {string} [needed] set if the upload must have a file from it
 */

/** @type {(element: HTMLElement, list: HTMLElement) => Place} */
const place = (element, list) => ({ ...element.dataset, field: String(element.dataset.field), element, list });

export const general = place(find("#drop"), find("#queue"));

/** @param {ParentNode} within */
const documentsIn = (within) =>
  [...within.querySelectorAll(/** @type {"div"} */ (".drop.document"))].map((element) =>
    place(element, find("ul", element)),
  );

export const documents = documentsIn(document);

/**
 * Takes over what the link asks for now, and returns the places that are new.
 * @param {Element} fresh the form as the server renders it now
 */
export function adoptDocuments(fresh) {
  const all = documentsIn(fresh);
  documents.forEach((old) => (old.needed = all.find(({ field }) => field === old.field)?.needed));
  const added = all.filter(({ field }) => !documents.some((old) => old.field === field));
  general.element.before(...added.map(({ element }) => element));
  documents.push(...added);
  return added;
}

/** @param {EventTarget | null} target */
export const placeAt = (target) =>
  documents.find(({ element }) => target instanceof Node && element.contains(target)) ?? general;
