// Kills the server with SIGKILL at random moments under mixed load, and checks every promise after each restart.
// usage: node bench/crash.js [--nodes] [--key] [KILLS]      200 unless given. Run ./mvnw package first.
// With --nodes, two nodes share PostgreSQL and S3 and are killed in turn. That needs PostgreSQL's server programs.
// With --key, the server encrypts, and no kill may leave plain content in a file.
import assert from "node:assert/strict";
import { randomBytes, randomInt } from "node:crypto";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { Bucket } from "./lib/bucket.js";
import { Load } from "./lib/load.js";
import { plainFiles } from "./lib/marked.js";
import { s3Api } from "./lib/s3.js";
import { freePort } from "./lib/server.js";
import { oneServer, twoNodes } from "./lib/sites.js";
import { download, emptyFolder, listAll, sha256 } from "./lib/tools.js";
import { Tree } from "./lib/tree.js";

const { values, positionals } = parseArgs({
  options: { nodes: { type: "boolean" }, key: { type: "boolean" } },
  allowPositionals: true,
});
const kills = Number(positionals[0] ?? 200);
assert.ok(Number.isInteger(kills) && kills > 0, "usage: node bench/crash.js [--nodes] [--key] [KILLS]");
const folder = emptyFolder("crash");
const load = new Load();

/** Each as its type and its upload's tag. An upload by WebDAV or S3 and a file have no tag, and give the upload's id. */
const events = new Set();
const receiverPort = await freePort();
const receiver = createServer((request, response) =>
  json(request).then(
    (body) => {
      const { type, data } =
        /** @type {{type: string, data: {id: string, upload_id?: string, fields?: {tag?: string[]}}}} */ (body);
      events.add(`${type} ${data.fields?.tag?.[0] ?? data.upload_id ?? data.id}`);
      response.end();
    },
    () => response.destroy(),
  ),
);
await once(receiver.listen(receiverPort, "127.0.0.1"), "listening");

const site = await (values.nodes ? twoNodes : oneServer)(folder, [
  "partwise.sweep-interval=200ms",
  `partwise.hooks.listeners[0].url=http://127.0.0.1:${receiverPort}/`,
  "partwise.hooks.listeners[0].events=upload.completed,upload.deleted,file.deleted,file.restored",
  "partwise.hooks.listeners[0].first-retry=100ms",
  ...(values.key ? [`partwise.encryption.key=${randomBytes(32).toString("base64")}`] : []),
]);
const trees = Array.from({ length: site.size }, () => [new Tree(), new Tree()]);
/** @type {Map<string, string>} */
const s3Urls = new Map();
const buckets = trees.map(() => new Bucket(s3Urls));
const modelled = [...trees.flat(), ...buckets];

/** @param {number} index */
async function start(index) {
  const api = await s3Api();
  const node = await site.start(index, api.settings);
  s3Urls.set(node.url, api.url);
  return node;
}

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

/** @param {string} url */
const allUploads = (url) => listAll(`${url}/api/uploads`, "uploads");

/** @param {string} url the node to ask */
async function check(url) {
  for (const resume of load.unfinished) await resume(url);
  for (const bucket of buckets) await bucket.resume(url);
  const trash = await listAll(`${url}/api/trash`, "items");
  for (const tree of modelled) await tree.check(url, trash);
  await load.checkTrash(
    url,
    trash.filter((item) => !modelled.some((tree) => tree.owns(item))).map(({ id }) => id),
    new Set((await allUploads(url)).map(({ id }) => id)),
  );

  const listed = new Map();
  const contents = [];
  const uploads = await allUploads(url);
  const untagged = uploads.filter((upload) => !upload.fields.tag);
  for (const upload of uploads.filter((upload) => upload.fields.tag)) {
    const [tag] = upload.fields.tag;
    assert.ok(!listed.has(tag), `${tag} was stored twice`);
    listed.set(tag, upload.id);
    const hashes = [];
    for (const file of upload.files) hashes.push(sha256(await download(file.url)));
    assert.deepEqual(hashes, load.attempts.get(tag)?.hashes, `${tag} is listed, but not as it was sent`);
    contents.push(...hashes);
  }
  const inTrees = modelled.flatMap((tree) => tree.hashes);
  assert.deepEqual(
    untagged
      .flatMap(({ files }) => files)
      .map((file) => file.sha256)
      .sort(),
    inTrees.sort(),
    "The uploads by WebDAV and S3 hold other files than the trees and buckets show",
  );
  contents.push(...inTrees);
  const { files, versions } = await get(`${url}/api/folders/?format=summary`);
  assert.equal(files + versions, contents.length, "The folders count other files than the uploads have");

  await eventually(
    "every event has been delivered",
    async () => !(await get(`${url}/api/deliveries`)).deliveries.length,
  );
  for (const { id } of untagged) assert.ok(events.has(`upload.completed ${id}`), `upload.completed of ${id}`);
  for (const [tag, attempt] of load.attempts) {
    const there = listed.has(tag);
    assert.ok(there || attempt.state !== "stored", `${tag} was acknowledged and is lost`);
    assert.ok(!there || attempt.state !== "deleted", `${tag} was deleted and is back`);
    assert.equal(
      events.has(`upload.completed ${tag}`),
      there || attempt.state !== "sent",
      `upload.completed of ${tag}`,
    );
    const wasDeleted = Boolean(attempt.wasTrashed) || (!there && attempt.state !== "sent");
    assert.equal(events.has(`upload.deleted ${tag}`), wasDeleted, `upload.deleted of ${tag}`);
    assert.equal(events.has(`file.restored ${attempt.id}`), Boolean(attempt.wasRestored), `file.restored of ${tag}`);
    if (there) Object.assign(attempt, { state: "stored", id: listed.get(tag) });
    else if (attempt.state === "trashed") contents.push(...attempt.hashes);
    else load.attempts.delete(tag);
  }

  const distinct = new Set([...contents, ...trees.flat().flatMap((tree) => tree.trashedHashes)]).size;
  await eventually("the leftovers are swept", () => site.holdsOnly(distinct));
}

const nodes = await Promise.all(Array.from({ length: site.size }, (_, index) => start(index)));
let leftovers = 0;
let compactions = 0;
let cut = 0;
let resumed = 0;
let cutChanges = 0;
let cutObjects = 0;
let markerSeen = false;
for (let round = 0; ; round++) {
  for (const node of nodes) await check(node.url);
  if (round === kills) break;

  // A node that has just started is slow, and might be killed before it has acknowledged any object.
  await Promise.all(nodes.map((node, i) => buckets[i].change(node.url)));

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
    ...nodes.map((node, i) =>
      load.run(
        node.url,
        [...trees[i], buckets[i]],
        () => node === victim && killed,
        () => (node === victim ? killed : over),
      ),
    ),
    kill(),
  ]);
  if (values.key) assert.deepEqual(plainFiles(folder), [], "These files hold plain content");
  else markerSeen ||= plainFiles(folder).length > 0;
  resumed += load.unfinished.size;
  cutChanges += trees[index].filter((tree) => tree.pending).length;
  if (buckets[index].pending) cutObjects++;
  leftovers += site.unsettled();
  if (site.isCompacting?.()) compactions++;
  cut += load.inState("sent", "trashing", "restoring", "erasing", "deleting").length;
  // A survivor has to put everything right without the killed node's return.
  for (const node of survivors) await check(node.url);
  nodes[index] = await start(index);
  if (round % 10 === 9) console.error(`${round + 1} kills`);
}
await Promise.all(nodes.map((node) => node.stop()));
await site.stop();
receiver.close();
const changes = trees.flat().reduce((sum, tree) => sum + tree.acknowledged, 0);
const restores = trees.flat().reduce((sum, tree) => sum + tree.restores, load.restores);
const objects = buckets.reduce((sum, bucket) => sum + bucket.acknowledged, 0);
assert.ok(load.acknowledged > 0 && cut > 0 && changes > 0, "The kills met no load");
assert.ok(values.key || markerSeen, "The search for plain content finds none even without a key");
console.log(
  `${kills} kills: ${load.acknowledged} uploads acknowledged and none lost, ${cut} requests cut off and none half visible, ${resumed} files in pieces resumed, ${changes} changes of trees acknowledged and ${cutChanges} cut off, ${objects} changes of objects acknowledged and ${cutObjects} cut off, ${restores} restores acknowledged, ${events.size} events delivered, ${leftovers} leftovers resolved, ${compactions} packs caught while being rewritten.`,
);
rmSync(folder, { recursive: true });
