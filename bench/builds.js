// Compares builds of Partwise, one at a time, by their small uploads and downloads. Use it to see what a change costs.
// usage: node bench/builds.js JAR...
import { rmSync } from "node:fs";
import { basename } from "node:path";
import { partwise } from "./lib/server.js";
import { emptyFolder, repeat, row, spread } from "./lib/tools.js";
import { smallDownloads, smallFiles, warmUp, work } from "./lib/works.js";

row("Build", "Uploads a second, first minute", "After 90 s", "Downloads a second, after 30 s of them");
for (const jar of process.argv.slice(2)) {
  const server = await partwise(emptyFolder("speed/partwise"), { jar });
  const first = await warmUp(smallFiles(server));
  const uploads = await repeat(3, smallFiles(server));
  const downloads = await repeat(9, await smallDownloads(server));
  row(basename(jar), first, spread(uploads), spread(downloads.slice(6)));
  await server.stop();
}
rmSync(work, { recursive: true });
