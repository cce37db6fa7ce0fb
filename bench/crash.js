// Kills the server with SIGKILL at random moments under mixed load, and checks every promise after each restart.
// usage: node bench/crash.js [KILLS]      200 unless given. Run ./mvnw package first.
import assert from "node:assert/strict";
import { randomInt } from "node:crypto";
import { once } from "node:events";
import { readdirSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { Load } from "./lib/load.js";
import { freePort, partwise } from "./lib/server.js";
import { emptyFolder, sha256 } from "./lib/tools.js";

const kills = Number(process.argv[2] ?? 200);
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

/**
 * @param {string} what
 * @param {() => boolean | Promise<boolean>} holds
 */
async function eventually(what, holds) {
  for (const deadline = Date.now() + 60_000; !(await holds()); await sleep(50)) {
    assert.ok(Date.now() < deadline, `After a minute it is still not so that ${what}`);
  }
}

/** @param {string} name */
const filesIn = (name) =>
  readdirSync(join(folder, "data", name), { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())
    .length;

/** @param {string} target */
const get = async (target) => (await fetch(load.url + target)).json();

async function check() {
  for (const resumable of load.unfinished) await load.resume(resumable);

  const listed = new Map();
  const contents = new Set();
  const { uploads, next } = await get("/api/uploads?limit=1000");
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

  await eventually("every event has been delivered", async () => !(await get("/api/deliveries")).deliveries.length);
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

  await eventually(
    "the leftovers are swept",
    () => filesIn("incoming") + filesIn("tmp") === 0 && filesIn("blobs") === contents.size,
  );
}

let leftovers = 0;
let cut = 0;
for (let round = 0; ; round++) {
  const server = await partwise(folder, {
    jvm: ["-Xmx256m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"],
    settings: [
      "partwise.sweep-interval=200ms",
      `partwise.hooks.listeners[0].url=http://127.0.0.1:${receiverPort}/`,
      "partwise.hooks.listeners[0].first-retry=100ms",
    ],
  });
  load.url = server.url;
  await check();
  if (round === kills) {
    await server.stop();
    break;
  }
  let killed = false;
  const kill = sleep(randomInt(100, 1500)).then(() => ((killed = true), server.stop("SIGKILL")));
  await Promise.all([load.run(() => killed), kill]);
  leftovers += filesIn("incoming");
  cut += [...load.attempts.values()].filter(({ state }) => state === "sent" || state === "deleting").length;
  if (round % 10 === 9) console.error(`${round + 1} kills`);
}
receiver.close();
assert.ok(load.acknowledged > 0 && cut > 0, "The kills met no load");
console.log(
  `${kills} kills: ${load.acknowledged} uploads acknowledged and none lost, ${cut} requests cut off and none half visible, ${events.size} events delivered, ${leftovers} leftover blobs resolved.`,
);
rmSync(folder, { recursive: true });
