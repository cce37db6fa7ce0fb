// Reads a data folder's packs as docs/architecture.md describes them, without the server's code.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const TABLE = 8192;

/** @param {Buffer} pack */
function inspect(pack) {
  let contents = 0;
  let live = 0;
  for (let at = 16; at + 16 <= Math.min(TABLE, pack.length); at += 16) {
    if (pack[at] !== 1 && pack[at] !== 2) continue;
    if (pack.readInt32BE(at + 8)) contents++;
    for (const [start, length] of [
      [pack.readInt32BE(at + 4), pack.readUInt16BE(at + 2)],
      [pack.readInt32BE(at + 8), pack.readInt32BE(at + 12)],
    ]) {
      pack.subarray(start, start + length).fill(0);
      live += length;
    }
  }
  const rest = pack.subarray(TABLE);
  return { contents, tidy: rest.equals(Buffer.alloc(rest.length)) && 3 * rest.length <= 4 * live && live > 0 };
}

/**
 * How many contents the packs hold, and whether all else in them is blank and at most a quarter of their size.
 * @param {string} data
 */
export function packed(data) {
  const folder = join(data, "blobs/packs");
  try {
    const packs = readdirSync(folder).map((name) => inspect(readFileSync(join(folder, name))));
    return {
      files: packs.length,
      contents: packs.reduce((sum, { contents }) => sum + contents, 0),
      tidy: packs.every(({ tidy }) => tidy),
    };
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== "ENOENT") throw error;
    // One was removed meanwhile.
    return { files: 0, contents: 0, tidy: false };
  }
}
