// Requests that are costly in memory, many at once, against a 256 MB heap, with small uploads beside them.
import assert from "node:assert/strict";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { partwise } from "./lib/server.js";
import { MIB, curl, emptyFolder, median, row, run } from "./lib/tools.js";

const folder = emptyFolder("memory");
const input = join(folder, "input");

/** @typedef {(url: string) => Promise<string[][]>} Load gives the arguments of curl for each request */

/**
 * @param {string} text
 * @param {string[]} how
 * @returns {Load}
 */
const sixty =
  (text, ...how) =>
  async (url) => {
    writeFileSync(input, text);
    return Array(60).fill([...how, `${url}/api/uploads`]);
  };

const FIELD = ["-F", `note=<${input}`, "-F", "file=x;filename=a"];
const JSON_BODY = ["--json", `@${input}`];

/** @type {Load} */
async function readBack(url) {
  writeFileSync(input, "n".repeat(7 * MIB));
  const { text } = await curl(...FIELD, `${url}/api/uploads`);
  return Array(60).fill([`${url}/api/uploads/${JSON.parse(text).id}`]);
}

/** @type {[string, Load][]} */
const cases = [
  ["60 with a 7 MB field", sixty("n".repeat(7 * MIB), ...FIELD)],
  ["the same with one `€` in it", sixty("€" + "n".repeat(7 * MIB), ...FIELD)],
  ["the same, all control characters", sixty("\x01".repeat(7 * MIB), ...FIELD)],
  ["60 with a 7 MB JSON string", sixty(`{"base64_file":"","a":"€${"n".repeat(7 * MIB)}"}`, ...JSON_BODY)],
  ["60 with 1,500,000 `[]`", sixty(`{"base64_file":"","a":[${"[],".repeat(1_500_000)}0]}`, ...JSON_BODY)],
  ["60 that read a 7 MB field back", readBack],
];

/** @param {string[]} request */
const status = (request) => run(["curl", "-s", "-o", "/dev/null", "-w", "%{http_code}", ...request]);

row("At once", "Replies", "A small upload beside them, median and worst", "Resident at most");
row("---", "---", "---", "---");
for (const [name, load] of cases) {
  // A command gate and a listener each make their own copy of what was sent.
  const server = await partwise(folder, {
    settings: ["partwise.hooks.gates[0].command[0]=true", "partwise.hooks.listeners[0].command[0]=true"],
  });
  const small = () => curl("-F", "file=x;filename=small", `${server.url}/api/uploads`);
  await small();
  let running = true;
  const replies = Promise.all((await load(server.url)).map(status)).finally(() => (running = false));
  const seconds = [];
  do {
    seconds.push((await small()).seconds);
    await sleep(100);
  } while (running);
  const all = await replies;
  row(
    name,
    [...new Set(all.toSorted())].map((code) => `${all.filter((other) => other === code).length} × ${code}`).join(", "),
    `${median(seconds).toFixed(2)} s, ${Math.max(...seconds).toFixed(2)} s`,
    `${server.memory("VmHWM").toFixed(0)} MB`,
  );
  await server.stop();
  assert.match(all.join(), /^((20[01]|413|503),?)+$/);
  assert.doesNotMatch(readFileSync(join(folder, "server.log"), "utf8"), /OutOfMemoryError/);
  rmSync(join(folder, "data"), { recursive: true });
}
rmSync(folder, { recursive: true });
