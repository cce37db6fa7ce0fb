// The crash run's ways to send a file in pieces. None sends a piece again that was acknowledged.
import assert from "node:assert/strict";
import { randomInt, randomUUID } from "node:crypto";
import { KIB, MIB, MULTIPART, multipart } from "./tools.js";

/** @typedef {(url: string) => Promise<string>} Finish sends what is missing, to any node, and gives the upload's id */
/** @typedef {(url: string, tag: string, bytes: Buffer) => Finish | Promise<Finish>} Begin */

const TUS = { "Tus-Resumable": "1.0.0" };
const OFFSET_STREAM = { "Content-Type": "application/offset+octet-stream" };

/** @param {Response} reply */
export const idOf = (reply) => String(reply.headers.get("Location")).replace(/.*\//, "");

/** @param {Buffer} bytes */
const chunkSizeFor = (bytes) => Math.ceil(bytes.length / randomInt(2, 9));

/**
 * Asks for the offset and appends from there. It gives the last reply.
 * @param {string} path
 * @param {Record<string, string>} headers
 * @param {Buffer} bytes
 * @param {() => number} step
 */
function inOrder(path, headers, bytes, step) {
  let reported = 0;
  return async (/** @type {string} */ url) => {
    let reply = await fetch(url + path, { method: "HEAD", headers });
    for (;;) {
      const offset = Number(reply.headers.get("Upload-Offset"));
      assert.ok(
        reply.ok && offset >= reported,
        `A reported offset was lost: ${reply.status}, ${offset} after ${reported}`,
      );
      reported = offset;
      if (offset === bytes.length) return reply;
      reply = await fetch(url + path, {
        method: "PATCH",
        headers: { ...headers, ...OFFSET_STREAM, "Upload-Offset": String(offset) },
        body: new Uint8Array(bytes.subarray(offset, offset + step())),
      });
    }
  };
}

/** @type {Begin} */
export async function tus(url, tag, bytes) {
  const reply = await fetch(`${url}/api/tus/`, {
    method: "POST",
    headers: { ...TUS, "Upload-Length": String(bytes.length), "Upload-Metadata": `tag ${btoa(tag)}` },
  });
  assert.equal(reply.status, 201);
  const path = new URL(String(reply.headers.get("Location"))).pathname;
  // With a key, only whole MiB keep an upload in one piece.
  const whole = bytes.length > MIB && randomInt(4) > 0;
  const append = inOrder(path, TUS, bytes, () => (whole ? MIB : randomInt(1, 400 * KIB)));
  return async (url) => String((await append(url)).headers.get("Partwise-Upload"));
}

/** @type {Begin} */
export async function filePond(url, tag, bytes) {
  const body = new FormData();
  body.set("tag", tag);
  const headers = { "Upload-Length": String(bytes.length) };
  const reply = await fetch(`${url}/api/filepond`, { method: "POST", headers, body });
  assert.equal(reply.status, 200);
  const id = await reply.text();
  const size = chunkSizeFor(bytes);
  const append = inOrder(`/api/filepond?patch=${id}`, { ...headers, "Upload-Name": "pond.bin" }, bytes, () => size);
  return (url) => append(url).then(() => id);
}

/**
 * Dropzone, Resumable.js or Flow.js, with the chunks in random order.
 * @type {Begin}
 */
export function numbered(_, tag, bytes) {
  const widget = ["dz", "resumable", "flow"][randomInt(3)];
  const identifier = randomUUID();
  const size = chunkSizeFor(bytes);
  const count = Math.ceil(bytes.length / size);
  const names =
    widget === "dz"
      ? ["uuid", "chunkindex", "chunksize", "totalfilesize", "totalchunkcount", "chunkbyteoffset"]
      : ["Identifier", "ChunkNumber", "ChunkSize", "TotalSize", "TotalChunks", "Filename"];
  const address = (/** @type {number} */ index) => {
    const [number, last] = widget === "dz" ? [index, index * size] : [index + 1, "chunked.bin"];
    const values = [identifier, number, size, bytes.length, count, last];
    return `/api/uploads?tag=${tag}&${names.map((name, i) => `${widget}${name}=${values[i]}`).join("&")}`;
  };
  const order = Array.from({ length: count }, (_, index) => index);
  order.forEach((_, i) => order.splice(randomInt(i + 1), 0, ...order.splice(i, 1)));

  let done = 0;
  return async (url) => {
    // A last chunk that was cut off may have committed the file, which then satisfies no test.
    for (const index of widget === "dz" || done === count - 1 ? [] : order.slice(0, done)) {
      assert.equal((await fetch(url + address(index))).status, 200, `An acknowledged chunk of ${tag} was lost`);
    }
    for (; ; done++) {
      const index = order[done];
      const reply = await fetch(url + address(index), {
        method: "POST",
        headers: { "Content-Type": MULTIPART },
        body: new Uint8Array(multipart([bytes.subarray(index * size, (index + 1) * size)])),
      });
      const said = `Chunk ${done + 1} of ${count} of ${tag} got ${reply.status} ${await reply.text()}`;
      assert.equal(reply.status, done === count - 1 ? 201 : 200, said);
      if (reply.status === 201) return idOf(reply);
    }
  };
}
