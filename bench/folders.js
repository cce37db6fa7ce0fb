// Moves, deletes, restores and erases a folder of 100,000 files, while another account sends small uploads.
// usage: node bench/folders.js [--postgres] [--files 100000]      Run ./mvnw package first.
// With --postgres, the server uses PostgreSQL and S3. That needs PostgreSQL's server programs.
import assert from "node:assert/strict";
import { randomBytes, randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { cluster } from "./lib/cluster.js";
import { freePort, partwise } from "./lib/server.js";
import { KIB, MULTIPART, emptyFolder, multipart, row, sqlite } from "./lib/tools.js";

const { values } = parseArgs({
  options: { postgres: { type: "boolean" }, files: { type: "string", default: "100000" } },
});
const FILES = Number(values.files);
assert.ok(Number.isInteger(FILES) && FILES > 0, "usage: node bench/folders.js [--postgres] [--files COUNT]");
const FILES_PER_UPLOAD = 1000;
const PASSWORD = randomUUID();
const LEFT_OVER =
  "select (select count(*) from pending_events) + (select count(*) from trash where disposal = 'ERASED')";
const LONGER = "archive/2026/a-longer-name";

const receiverPort = await freePort();
const receiver = createServer((request, response) => request.resume().on("end", () => response.end()));
await once(receiver.listen(receiverPort, "127.0.0.1"), "listening");

/** @typedef {(method: string, path: string, status: number, body?: object) => Promise<{text: string, headers: Headers}>} Client */

/**
 * A Buffer is sent as a form, and any other body as JSON.
 * @param {string} url
 * @param {string} authorization
 * @returns {Client}
 */
const client = (url, authorization) => async (method, path, status, body) => {
  const isForm = body instanceof Buffer;
  const reply = await fetch(url + path, {
    method,
    headers: { Authorization: authorization, "Content-Type": isForm ? MULTIPART : "application/json" },
    body: isForm ? new Uint8Array(body) : JSON.stringify(body),
  });
  const text = await reply.text();
  assert.equal(reply.status, status, `${method} ${path} got ${reply.status} ${text.slice(0, 500)}`);
  return { text, headers: reply.headers };
};

/**
 * @param {string} url
 * @param {string} name
 */
async function newAccount(url, name) {
  const as = (/** @type {string} */ user) => client(url, `Basic ${btoa(`${user}:${PASSWORD}`)}`);
  await as("admin")("POST", "/api/users", 201, { name, password: PASSWORD, quota: "" });
  const { text } = await as(name)("POST", "/api/tokens", 201, { scope: "all" });
  return client(url, `Bearer ${JSON.parse(text).token}`);
}

/** @param {boolean} listening */
async function measure(listening) {
  const folder = join(work, listening ? "listener" : "plain");
  mkdirSync(folder);
  const settings = [`partwise.admin.password=${PASSWORD}`, "partwise.sweep-interval=1s"];
  if (listening) {
    settings.push(
      `partwise.hooks.listeners[0].url=http://127.0.0.1:${receiverPort}/`,
      "partwise.hooks.listeners[0].events=folder.moved,file.deleted,file.restored",
    );
  }
  const backEnds = values.postgres ? await cluster(folder) : undefined;
  const server = await (backEnds ? backEnds.node("node", { settings }) : partwise(folder, { settings }));
  const sql = backEnds?.sql ?? ((/** @type {string} */ statement) => sqlite(folder, statement));
  const owner = await newAccount(server.url, "owner");
  const other = await newAccount(server.url, "other");

  const smallUpload = async () => {
    const body = multipart([randomBytes(KIB)], () => randomUUID());
    const began = performance.now();
    await other("POST", "/api/uploads", 201, body);
    return performance.now() - began;
  };

  /**
   * Goes on watching the other account until the server has done what the request left for later. A listener
   * takes minutes to get all events, and goes on during the later requests.
   * @template T
   * @param {string} name
   * @param {() => Promise<T>} request
   */
  async function time(name, request) {
    let settled = false;
    let slowest = 0;
    const watching = (async () => {
      for (; !settled; await sleep(10)) slowest = Math.max(slowest, await smallUpload());
    })();
    const began = performance.now();
    const result = await request();
    const answered = performance.now() - began;
    while (Number(await sql(LEFT_OVER))) {
      assert.ok(performance.now() - began < 3_600_000, `An hour after the ${name}, the server still has work left`);
      await sleep(200);
    }
    const done = performance.now() - began;
    settled = true;
    await watching;
    row(listening ? "yes" : "no", name, answered, done, slowest);
    return result;
  }

  const count = async () => JSON.parse((await owner("GET", "/api/folders/?format=summary", 200)).text).files;
  const remove = async () => (await owner("DELETE", `/api/folders/${LONGER}`, 204)).headers.get("Partwise-Trash");

  for (let first = 0; first < FILES; first += FILES_PER_UPLOAD) {
    const files = Array.from({ length: Math.min(FILES_PER_UPLOAD, FILES - first) }, () => randomBytes(100));
    const form = multipart(files, (index) => `big/file-${first + index}.bin`);
    await owner("POST", "/api/uploads", 201, form);
  }
  for (let i = 0; i < 200; i++) await smallUpload();

  await time("2 s of nothing", () => sleep(2000));
  await time("move", () => owner("PATCH", "/api/folders/big", 200, { path: LONGER }));
  const deleted = await time("delete", remove);
  assert.equal(await count(), 0);
  await time("restore", () => owner("POST", `/api/trash/${deleted}/restore`, 200));
  assert.equal(await count(), FILES);
  const again = await time("delete again", remove);
  await time("erase", () => owner("DELETE", `/api/trash/${again}`, 204));
  await server.stop();
  await backEnds?.stop();
}

const work = emptyFolder("folders");
console.log(`A folder of ${FILES.toLocaleString("en")} files, on ${values.postgres ? "PostgreSQL and S3" : "SQLite"}`);
row("Listener", "Request", "Answered, ms", "All done, ms", "Another account's slowest upload, ms");
row("---", "---", "---", "---", "---");
await measure(false);
await measure(true);
receiver.close();
rmSync(work, { recursive: true });
