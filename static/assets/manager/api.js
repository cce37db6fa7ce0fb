// The JSON routes that the file manager calls.
import { ROOT } from "../dom.js";
import { request, RequestError } from "../upload/request.js";
import { encode, parent } from "./paths.js";

/**
 * A folder, or with an id a file. `asOf` is the server's mark of when it was listed.
 * @typedef {{path: string, id?: string, sha256?: string, asOf?: string}} Entry
 * @typedef {{id: string, name: string, root: string, mayDelete: boolean}} Space another than the page's
 * @typedef {{folders: number, files: number, versions: number, size: number}} Summary
 */

/** Proxies commonly take request lines of 8 kB. */
const SAFE_QUERY = 6000;

/** @param {object} value */
const asJson = (value) => new Blob([JSON.stringify(value)], { type: "application/json" });

/**
 * @param {string} method
 * @param {string} route
 * @param {object} [value]
 * @param {Space} [space]
 */
async function call(method, route, value, space) {
  const reply = await request(method, (space?.root ?? ROOT) + route, { body: value && asJson(value) });
  return { status: reply.status, json: reply.responseText ? JSON.parse(reply.responseText) : undefined };
}

/** @param {string} path */
const folderRoute = (path) => `api/folders/${encode(path)}`;

/**
 * A file and a folder may have the same path, so a folder's key ends in a slash.
 * @param {Entry} entry
 */
export const keyOf = ({ id, path }) => (id ? path : `${path}/`);

/**
 * @param {string} folder
 * @param {Entry} entry at any depth below it
 */
const nameParameter = (folder, entry) =>
  `&name=${encodeURIComponent(keyOf(entry).slice(folder ? folder.length + 1 : 0))}`;

/**
 * The id of what a request put into the trash, if that can be restored.
 * @param {XMLHttpRequest} reply
 */
const trashed = (reply) => reply.getResponseHeader("Partwise-Trash") ?? undefined;

/**
 * @param {unknown} error
 * @param {number[]} statuses 0 if there was no answer
 */
export const is = (error, ...statuses) => error instanceof RequestError && statuses.includes(error.status);

/**
 * Whether the next request would fail in the same way.
 * @param {unknown} error
 */
export const isGeneral = (error) => is(error, 0, 401, 403, 429);

/** @param {unknown} error */
export const explain = (error) => (error instanceof Error ? error.message : String(error));

/**
 * @param {string} path
 * @param {string} cursor
 * @param {Space} [space]
 * @returns {Promise<{folders: {name: string, path: string}[], next: string | null}>}
 */
export async function subfolders(path, cursor, space) {
  const { json } = await call(
    "GET",
    `${folderRoute(path)}?limit=100&cursor=${encodeURIComponent(cursor)}`,
    undefined,
    space,
  );
  return { folders: json.folders, next: json.files.length ? null : json.next };
}

/**
 * Resolves to whether it is new.
 * @param {string} path
 * @param {Space} [space]
 */
export const makeFolder = async (path, space) =>
  (await call("PUT", folderRoute(path), undefined, space)).status === 201;

/**
 * Has the server change an entry only if it is still what was shown. Without a mark, only a file's content is compared.
 * @param {Entry} entry
 * @returns {Record<string, string>}
 */
const asShown = ({ asOf, sha256 }) =>
  asOf ? { "Partwise-Unchanged-Since": asOf } : sha256 ? { "If-Match": `"${sha256}"` } : {};

/**
 * Resolves to the trash item of what it replaced.
 * @param {Entry} entry
 * @param {string} path
 * @param {{overwrite?: boolean, space?: Space}} [options]
 */
export const move = (entry, path, { overwrite = false, space } = {}) =>
  request("PATCH", ROOT + (entry.id ? `api/files/${entry.id}` : folderRoute(entry.path)), {
    headers: asShown(entry),
    body: asJson({ path, overwrite, space: space?.id }),
  }).then(trashed);

/**
 * Resolves to its trash item.
 * @param {Entry} entry
 */
export const remove = (entry) =>
  request("DELETE", ROOT + (entry.id ? `files/${encode(entry.path)}` : folderRoute(entry.path)), {
    headers: asShown(entry),
  }).then(trashed);

/**
 * Resolves to the path that it has now.
 * @param {string} item of the trash
 * @returns {Promise<string>}
 */
export const restore = async (item) => (await call("POST", `api/trash/${item}/restore`)).json.path;

/**
 * What the entries hold, themselves included. They may be in different folders.
 * @param {Entry[]} entries
 * @param {Space} [space]
 */
export async function summarise(entries, space) {
  /** @type {{folder: string, names: string}[]} */
  const queries = [];
  for (const entry of entries) {
    const folder = parent(entry.path);
    const open = queries.find((query) => query.folder === folder && query.names.length < SAFE_QUERY);
    if (open) open.names += nameParameter(folder, entry);
    else queries.push({ folder, names: nameParameter(folder, entry) });
  }
  /** @type {Summary} */
  const total = { folders: 0, files: 0, versions: 0, size: 0 };
  for (const { folder, names } of queries) {
    const { json } = await call("GET", `${folderRoute(folder)}?format=summary${names}`, undefined, space);
    for (const key of /** @type {(keyof Summary)[]} */ (Object.keys(total))) total[key] += json[key];
  }
  return total;
}

/**
 * @param {string} folder
 * @param {Entry[]} entries below that folder, or none for all of it
 */
export const zipAddress = (folder, entries) =>
  `${ROOT}${folderRoute(folder)}?format=zip${entries.map((entry) => nameParameter(folder, entry)).join("")}`;

/**
 * @param {object} terms
 * @returns {Promise<{id: string, url: string, recipients: object[]}>}
 */
export const share = async (terms) => (await call("POST", "api/shares", terms)).json;
