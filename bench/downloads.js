// Compares builds of Partwise by their small downloads. All are started, and take turns, so that the machine's changes of
// speed fall on each alike.
// usage: node bench/downloads.js JAR...
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { partwise } from "./lib/server.js";
import { emptyFolder, row, spread } from "./lib/tools.js";
import { smallDownloads, work } from "./lib/works.js";

const WARM_UP = 10;
const ROUNDS = 7;

const builds = [];
for (const jar of process.argv.slice(2)) {
  const server = await partwise(emptyFolder(`speed/${builds.length}`), { jar });
  builds.push({ jar, server, measure: await smallDownloads(server), rates: /** @type {number[]} */ ([]) });
}
for (let round = 0; round < WARM_UP + ROUNDS; round++) {
  for (const { measure, rates } of builds) rates.push(await measure());
}
row("Build", "Downloads a second, after 50 s of them");
for (const { jar, server, rates } of builds) {
  row(basename(jar), spread(rates.slice(WARM_UP)));
  await server.stop();
}
rmSync(work, { recursive: true });
