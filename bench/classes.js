// Writes the list of classes that the server loads ahead as it starts. Run it after a change of libraries.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { partwise } from "./lib/server.js";
import { ROOT, curl, emptyFolder } from "./lib/tools.js";

const log = join(emptyFolder("classes/log"), "loaded");
// On one processor nothing is loaded ahead, so the old list does not feed the new one.
const jvm = ["-XX:ActiveProcessorCount=1", `-Xlog:class+load:file=${log}:none`];
// The second start is the usual one, which finds its catalog.
const folder = emptyFolder("classes/data");
await (await partwise(folder)).stop("SIGTERM");
const server = await partwise(folder, { jvm });
await curl("-F", `file=@${join(ROOT, "README.md")}`, `${server.url}/api/uploads`);
await curl(`${server.url}/`);
await server.stop();

const names = readFileSync(log, "utf8")
  .split("\n")
  .filter((line) => /source: (jar|jrt):/.test(line))
  .map((line) => line.split(" ")[0]);
const later = names.slice(names.indexOf("dev.partwise.Partwise"));
writeFileSync(join(ROOT, "src/main/resources/start-classes.gz"), gzipSync(later.join("\n"), { level: 9 }));
console.log(`${later.length} classes`);
