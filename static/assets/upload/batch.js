// Sends queued files as one upload: large ones ahead by tus, the rest in the request that commits them all.
import * as attempt from "./attempt.js";
import { persist, request, RequestError } from "./request.js";

/** @typedef {import("./queue.js").Item} Item */

const LARGE = 4 * 1024 * 1024;

/** The last request cannot be resumed, so it stays small. */
const LAST_REQUEST = 32 * 1024 * 1024;

const AT_ONCE = 3;

/**
 * @typedef {object} Listener
 * @property {(item: Item, sent: number, moved: boolean) => void} progress
 * @property {() => void} waiting
 */

/** A form's part cannot carry these in a name: the server reads them as the browser's own escapes. */
const LIKE_AN_ESCAPE = /%(22|0A|0D)|\\/i;

/** @param {Item[]} items */
function sentAhead(items) {
  let inline = 0;
  return items.filter(({ file, path, held }) => {
    const ahead = held.id || LIKE_AN_ESCAPE.test(path) || file.size >= LARGE || inline + file.size > LAST_REQUEST;
    inline += ahead ? 0 : file.size;
    return ahead;
  });
}

/**
 * A file that was changed or moved since it was picked fails just as a dead network does.
 * @param {Item[]} items
 */
async function checkReadable(items) {
  for (const { file, path } of items) {
    await file
      .slice(0, 1)
      .arrayBuffer()
      .catch(() => {
        throw new Error(`“${path}” has changed or moved since it was chosen. Remove it and choose it again.`);
      });
  }
}

/**
 * Resolves to the upload's id. After a pause or a failure, calling it again goes on from what the server has.
 * @param {Item[]} items
 * @param {FormData} fields
 * @param {string} url
 * @param {AbortSignal} signal
 * @param {Listener} listener
 * @returns {Promise<string>}
 */
export async function sendBatch(items, fields, url, signal, listener) {
  const ahead = sentAhead(items);
  const isAhead = new Set(ahead);
  const inline = items.filter((item) => !isAhead.has(item));
  const wait = (/** @type {Item[]} */ sending) => async () => {
    listener.waiting();
    await checkReadable(sending);
  };

  const rest = ahead.filter((item) => !(item.committing && item.held.id)).values();
  const lane = async () => {
    for (const item of rest) {
      await persist(
        () => item.held.send(signal, (sent, moved) => listener.progress(item, sent, moved)),
        signal,
        wait([item]),
      );
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, lane));

  const body = new FormData();
  fields.forEach((value, name) => value !== "" && body.append(name, value));
  if (inline.length) body.append("_modified", inline.map(({ file }) => file.lastModified).join());
  for (const item of items) {
    if (isAhead.has(item)) body.append("_tus", String(item.held.id));
    else body.append(item.place.field, item.file, item.path);
  }
  const inlineSize = inline.reduce((sum, { file }) => sum + file.size, 0);
  /** @type {(sent: number, total: number) => void} */
  const onProgress = (sent, total) => {
    if (sent === total) attempt.mark("whole");
    let left = Math.round((inlineSize * sent) / total);
    for (const item of inline) {
      listener.progress(item, Math.max(0, Math.min(left, item.file.size)), true);
      left -= item.file.size;
    }
  };
  const commit = async () => {
    items.forEach((item) => (item.committing = true));
    attempt.mark("begun");
    const reply = await request("POST", url, {
      headers: { "Idempotency-Key": `"${attempt.key()}"` },
      body,
      signal,
      onProgress,
    });
    return String(JSON.parse(reply.responseText).id);
  };
  return persist(commit, signal, wait(inline)).catch((error) => {
    if (!(error instanceof RequestError) || error.status >= 500) throw error;
    items.forEach((item) => (item.committing = false));
    throw error;
  });
}
