// What the crash run kills: one server on its data folder, or two nodes on PostgreSQL and S3.
import { readdirSync, watch } from "node:fs";
import { join } from "node:path";
import { cluster } from "./cluster.js";
import { packed } from "./packs.js";
import { partwise } from "./server.js";

/**
 * @typedef {object} Site
 * @property {number} size how many nodes it has
 * @property {number} loadMillis the longest that the load runs before a kill
 * @property {(node: number, more: string[]) => Promise<import("./server.js").Server>} start
 * @property {() => number} unsettled how many blobs a commit or a sweep has yet to decide on
 * @property {(blobs: number) => boolean} holdsOnly whether it stores that many blobs and nothing else
 * @property {(signal: AbortSignal) => Promise<void>} [compaction] waits until a pack is being rewritten
 * @property {() => boolean} [isCompacting] whether the copy of a pack is unfinished
 * @property {() => Promise<void>} stop ends what the nodes share
 */

const jvm = ["-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

/** @param {string} folder */
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).filter(
    (entry) => entry.isFile() && !entry.parentPath.includes("blobs/notes"),
  ).length;

/**
 * @param {string} folder
 * @param {string[]} settings
 * @returns {Site}
 */
export function oneServer(folder, settings) {
  /** @param {string} name */
  const count = (name) => filesIn(join(folder, "data", name));
  const incoming = join(folder, "data/incoming");
  return {
    size: 1,
    loadMillis: 1500,
    start: (_, more) => partwise(folder, { jvm, settings: [...settings, ...more] }),
    unsettled: () => count("incoming"),
    holdsOnly(blobs) {
      const packs = packed(join(folder, "data"));
      return (
        count("incoming") + count("tmp") === 0 && packs.tidy && count("blobs") - packs.files + packs.contents === blobs
      );
    },
    compaction: (signal) =>
      new Promise((resolve) => {
        watch(incoming, { signal }, (_, name) => name?.endsWith(".new") && resolve());
      }),
    isCompacting: () => readdirSync(incoming).some((name) => name.endsWith(".new")),
    stop: async () => {},
  };
}

/**
 * @param {string} folder
 * @param {string[]} settings
 * @returns {Promise<Site>}
 */
export async function twoNodes(folder, settings) {
  const { node, countObjects, stop } = await cluster(folder);
  return {
    size: 2,
    loadMillis: 5000,
    // Each round waits this long for the killed node to be given up.
    start: (index, more) =>
      node(`node-${index}`, { jvm, settings: [...settings, ...more, "partwise.node-timeout=6s"] }),
    unsettled: () => countObjects("unsettled"),
    holdsOnly: (blobs) => countObjects("unsettled") === 0 && countObjects("blobs") === blobs,
    stop,
  };
}
