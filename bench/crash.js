// Kills the server with SIGKILL at random moments under mixed load, and checks every promise after each restart.
// usage: node bench/crash.js [--nodes] [KILLS]      200 unless given. Run ./mvnw package first.
// With --nodes, two nodes share PostgreSQL and S3 and are killed in turn. That needs PostgreSQL's server programs.
import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Load } from "./lib/load.js";
import { freePort } from "./lib/server.js";
import { oneServer, twoNodes } from "./lib/sites.js";
import { emptyFolder, sha256 } from "./lib/tools.js";

const { values, positionals } = parseArgs({ options: { nodes: { type: "boolean" } }, allowPositionals: true });
const kills = Number(positionals[0] ?? 200);
assert.ok(Number.isInteger(kills) && kills > 0, "usage: node bench/crash.js [--nodes] [KILLS]");
const folder = emptyFolder("crash");
const load = new Load();

/** Each as its type and its upload's tag. */
const events = new Set();
const receiverPort = await freePort();
const receiver = createServer((request, response) =>
  json(request).then(
    (body) => {
      const { type, data } = /** @type {{type: string, data: {fields: {tag: string[]}}}} */ (body);
      events.add(`${type} ${data.fields.tag[0]}`);
      response.end();
    },
    () => response.destroy(),
  ),
);
await once(receiver.listen(receiverPort, "127.0.0.1"), "listening");

const site = await (values.nodes ? twoNodes : oneServer)(folder, [
  "partwise.sweep-interval=200ms",
  `partwise.hooks.listeners[0].url=http://127.0.0.1:${receiverPort}/`,
  "partwise.hooks.listeners[0].first-retry=100ms",
]);

/**
 * @param {string} what
 * @param {() => boolean | Promise<boolean>} holds
 */
async function eventually(what, holds) {
  for (const deadline = Date.now() + 60_000; !(await holds()); await sleep(50)) {
    assert.ok(Date.now() < deadline, `After a minute it is still not so that ${what}`);
  }
}

/** @param {string} url */
const get = async (url) => (await fetch(url)).json();

/** @param {string} url the node to ask */
async function check(url) {
  for (const resumable of load.unfinished) await load.resume(url, resumable);

  const listed = new Map();
  const contents = new Set();
  const { uploads, next } = await get(`${url}/api/uploads?limit=1000`);
  assert.equal(next, null);
  for (const upload of uploads) {
    const [tag] = upload.fields.tag;
    assert.ok(!listed.has(tag), `${tag} was stored twice`);
    listed.set(tag, upload.id);
    const hashes = [];
    for (const file of upload.files) hashes.push(sha256(new Uint8Array(await (await fetch(file.url)).arrayBuffer())));
    assert.deepEqual(hashes, load.attempts.get(tag)?.hashes, `${tag} is listed, but not as it was sent`);
    hashes.forEach((hash) => contents.add(hash));
  }

  await eventually(
    "every event has been delivered",
    async () => !(await get(`${url}/api/deliveries`)).deliveries.length,
  );
  for (const [tag, attempt] of load.attempts) {
    const there = listed.has(tag);
    assert.ok(there || attempt.state !== "stored", `${tag} was acknowledged and is lost`);
    assert.ok(!there || attempt.state !== "deleted", `${tag} was deleted and is back`);
    assert.equal(
      events.has(`upload.completed ${tag}`),
      there || attempt.state !== "sent",
      `upload.completed of ${tag}`,
    );
    assert.equal(events.has(`upload.deleted ${tag}`), !there && attempt.state !== "sent", `upload.deleted of ${tag}`);
    if (there) Object.assign(attempt, { state: "stored", id: listed.get(tag) });
    else load.attempts.delete(tag);
  }

  await eventually("the leftovers are swept", () => site.holdsOnly(contents.size));
}

const nodes = await Promise.all(Array.from({ length: site.size }, (_, index) => site.start(index)));
let leftovers = 0;
let compactions = 0;
let cut = 0;
for (let round = 0; ; round++) {
  for (const node of nodes) await check(node.url);
  if (round === kills) break;

  const index = round % nodes.length;
  const victim = nodes[index];
  const survivors = nodes.filter((node) => node !== victim);
  let killed = false;
  let over = false;
  const kill = async () => {
    // Left to chance, hardly a kill would meet the moment in which a pack is rewritten.
    const watching = new AbortController();
    const compaction = round % 3 === 1 && site.compaction?.(watching.signal);
    await (compaction
      ? Promise.race([compaction, sleep(4 * site.loadMillis)])
      : sleep(randomInt(100, site.loadMillis)));
    watching.abort();
    killed = true;
    await victim.stop("SIGKILL");
    if (survivors.length) await sleep(1000);
    over = true;
  };
  await Promise.all([
    load.run(victim.url, () => killed),
    ...survivors.map(({ url }) =>
      load.run(
        url,
        () => false,
        () => over,
      ),
    ),
    kill(),
  ]);
  leftovers += site.unsettled();
  if (site.isCompacting?.()) compactions++;
  cut += [...load.attempts.values()].filter(({ state }) => state === "sent" || state === "deleting").length;
  // A survivor has to put everything right without the killed node's return.
  for (const node of survivors) await check(node.url);
  nodes[index] = await site.start(index);
  if (round % 10 === 9) console.error(`${round + 1} kills`);
}
await Promise.all(nodes.map((node) => node.stop()));
await site.stop();
receiver.close();
assert.ok(load.acknowledged > 0 && cut > 0, "The kills met no load");
console.log(
  `${kills} kills: ${load.acknowledged} uploads acknowledged and none lost, ${cut} requests cut off and none half visible, ${events.size} events delivered, ${leftovers} leftovers resolved, ${compactions} packs caught while being rewritten.`,
);
rmSync(folder, { recursive: true });
