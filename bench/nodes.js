// Measures two nodes whose PostgreSQL is 10 ms away, and whose S3 is 20 ms away.
// usage: node bench/nodes.js      Run ./mvnw package first. It needs PostgreSQL's server programs.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { cluster } from "./lib/cluster.js";
import { KIB, MULTIPART, emptyFolder, median, multipart, row } from "./lib/tools.js";

const SECONDS = 15;
const PASSWORD = "only for this run";
const folder = emptyFolder("nodes");
const backEnds = await cluster(folder);
const settings = [`partwise.admin.password=${PASSWORD}`, "partwise.limits.requests-per-minute=1000000"];
const nodes = await Promise.all(["a", "b"].map((name) => backEnds.node(name, { settings })));

/**
 * @param {string} url
 * @param {string} method
 * @param {Record<string, string>} headers
 * @param {Uint8Array | string} [body]
 */
async function send(url, method, headers, body) {
  const reply = await fetch(url, { method, headers, body: typeof body === "object" ? new Uint8Array(body) : body });
  const text = await reply.text();
  assert.ok(reply.ok, `${method} ${url}: ${text}`);
  return { location: String(reply.headers.get("Location")), text };
}

/**
 * @param {string} name
 * @param {string} path
 * @param {object} body
 */
async function create(name, path, body) {
  const headers = { Authorization: `Basic ${btoa(`${name}:${PASSWORD}`)}`, "Content-Type": "application/json" };
  return JSON.parse((await send(nodes[0].url + path, "POST", headers, JSON.stringify(body))).text);
}

await create("admin", "/api/users", { name: "app", password: PASSWORD, quota: "100GB" });
const token = { Authorization: `Bearer ${(await create("app", "/api/tokens", { name: "bench" })).token}` };
const link = new URL((await create("app", "/api/requests", { max_files: 1_000_000 })).url).pathname;

/** @param {number} count */
const files = (count) => multipart(Array.from({ length: count }, () => randomBytes(KIB)));

/** @param {string} url */
const post = (url, count = 1) =>
  send(`${url}/api/uploads`, "POST", { ...token, "Content-Type": MULTIPART }, files(count));

/** @param {string} url */
const throughLink = (url) => send(url + link, "POST", { "Content-Type": MULTIPART }, files(1));

/** @param {string} url */
async function tus(url) {
  const headers = { ...token, "Tus-Resumable": "1.0.0" };
  const { location } = await send(`${url}/api/tus/`, "POST", { ...headers, "Upload-Length": String(KIB) });
  const bytes = { "Upload-Offset": "0", "Content-Type": "application/offset+octet-stream" };
  await send(location, "PATCH", { ...headers, ...bytes }, randomBytes(KIB));
}

/**
 * Uploads a second. The clients are spread over both nodes.
 * @param {number} clients
 * @param {(url: string) => Promise<unknown>} upload
 */
async function rate(clients, upload, seconds = SECONDS) {
  const began = performance.now();
  let count = 0;
  await Promise.all(
    Array.from({ length: clients }, async (_, client) => {
      for (; performance.now() - began < seconds * 1000; count++) await upload(nodes[client % 2].url);
    }),
  );
  return count / ((performance.now() - began) / 1000);
}

/** @param {() => Promise<unknown>} work */
async function millis(work) {
  const began = performance.now();
  await work();
  return performance.now() - began;
}

/** @param {boolean} far */
function distance(far) {
  backEnds.postgres.delay = far ? 10 : 0;
  backEnds.s3.delay = far ? 20 : 0;
}

// Two compilers on few cores take this long to settle.
await rate(32, async (url) => Promise.all([post(url), throughLink(url), tus(url)]), 90);

row("Uploads of 1 KiB a second", "1 client", "32 clients", "Ratio", "32 clients, no delay");
for (const [name, upload] of Object.entries({ multipart: post, "through a link": throughLink, tus })) {
  distance(false);
  const near = await rate(32, upload);
  distance(true);
  const one = await rate(1, upload, SECONDS / 3);
  const many = await rate(32, upload);
  row(name, one, many, many / one, near);
}

row("32 clients at one node, multipart", await rate(32, () => post(nodes[0].url)));

row("A multipart upload costs", "ms of PostgreSQL's processor", "round trips to it", "to S3");
for (const clients of [1, 32]) {
  const spent = () => [backEnds.postgresMillis(), backEnds.postgres.roundTrips, backEnds.s3.roundTrips];
  const before = spent();
  let uploads = 0;
  await rate(clients, (url) => post(url).then(() => uploads++));
  row(`with ${clients} at once`, ...spent().map((total, i) => (total - before[i]) / uploads));
}

// All that the database is asked meanwhile counts, the nodes' own heartbeats too.
for (const count of [1, 300, 3000]) {
  await sleep(2000);
  const before = backEnds.postgres.roundTrips;
  await post(nodes[0].url, count);
  row(`round trips for an upload of ${count} files`, String(backEnds.postgres.roundTrips - before));
}

const alone = [];
const beside = [];
const deletes = [];
for (let round = 0; round < 5; round++) {
  const { location } = await post(nodes[0].url, 300);
  await sleep(2000);
  alone.push(await millis(() => tus(nodes[0].url)));
  const deleting = millis(() => send(`${location}?permanent=true`, "DELETE", token));
  await sleep(50);
  beside.push(await millis(() => tus(nodes[0].url)));
  deletes.push(await deleting);
}
row("a small tus upload alone, ms", median(alone));
row("beside the delete of 300 files, ms", median(beside), `at worst ${Math.max(...beside).toFixed(0)}`);
row("that delete, ms", median(deletes), `at worst ${Math.max(...deletes).toFixed(0)}`);

await Promise.all([...nodes, backEnds].map((server) => server.stop()));
rmSync(folder, { recursive: true });
