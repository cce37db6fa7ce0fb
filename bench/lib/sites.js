// What the crash run kills: one server on its data folder, or two nodes on PostgreSQL and S3.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { cluster } from "./cluster.js";
import { partwise } from "./server.js";

/**
 * @typedef {object} Site
 * @property {number} size how many nodes it has
 * @property {number} loadMillis the longest that the load runs before a kill
 * @property {(node: number) => Promise<import("./server.js").Server>} start
 * @property {() => number} unsettled how many blobs a commit or a sweep has yet to decide on
 * @property {(blobs: number) => boolean} holdsOnly whether it stores that many blobs and nothing else
 * @property {() => Promise<void>} stop ends what the nodes share
 */

const jvm = ["-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"];

/** @param {string} folder */
const filesIn = (folder) =>
  readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile()).length;

/**
 * @param {string} folder
 * @param {string[]} settings
 * @returns {Site}
 */
export function oneServer(folder, settings) {
  /** @param {string} name */
  const count = (name) => filesIn(join(folder, "data", name));
  return {
    size: 1,
    loadMillis: 1500,
    start: () => partwise(folder, { jvm, settings }),
    unsettled: () => count("incoming"),
    holdsOnly: (blobs) => count("incoming") + count("tmp") === 0 && count("blobs") === blobs,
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
    start: (index) => node(`node-${index}`, { jvm, settings: [...settings, "partwise.node-timeout=6s"] }),
    unsettled: () => countObjects("unsettled"),
    holdsOnly: (blobs) => countObjects("unsettled") === 0 && countObjects("blobs") === blobs,
    stop,
  };
}
