// Random content with a plain marker in it, which shows where a server has written it without encryption.
import { randomBytes, randomInt } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { KIB, MIB } from "./tools.js";

const MARKER = Buffer.from("<plain crash marker>");

/**
 * The marker comes once in each KiB, so that a chunk or a cut write has it too.
 * @param {number} size
 */
export function marked(size) {
  const bytes = randomBytes(size);
  for (let at = 8; at + MARKER.length <= size; at += KIB) MARKER.copy(bytes, at);
  return bytes;
}

export const TWINS = [marked(100), marked(200 * KIB)];

/** Of any size up to 2 MiB. One in four is equal to others. */
export function content() {
  return randomInt(4) ? marked(randomInt([100, 20 * KIB, 2 * MIB][randomInt(3)])) : TWINS[randomInt(TWINS.length)];
}

/**
 * Gives undefined for what a node that still runs has removed meanwhile.
 * @template T
 * @param {() => T} read
 */
function unlessGone(read) {
  try {
    return read();
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== "ENOENT") throw error;
    return undefined;
  }
}

/**
 * The files below a folder that hold the marker. The catalog is left out.
 * @param {string} folder
 * @returns {string[]}
 */
export function plainFiles(folder) {
  return (unlessGone(() => readdirSync(folder, { withFileTypes: true })) ?? []).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return plainFiles(path);
    const read = entry.isFile() && !entry.name.startsWith("catalog.db");
    return read && unlessGone(() => readFileSync(path))?.includes(MARKER) ? [path] : [];
  });
}
