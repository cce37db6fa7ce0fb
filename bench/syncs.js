// Shows with strace that bytes, directory and catalog are synced in that order before the reply, that the check
// notices when a sync is taken out, and that a failed write or sync is never acknowledged. Run ./mvnw package first.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { partwise } from "./lib/server.js";
import { KIB, MIB, MULTIPART, ROOT, emptyFolder, multipart, run, sha256 } from "./lib/tools.js";

const folder = emptyFolder("syncs");
const [shim, rule, trace] = ["faults.so", "rule", "trace"].map((name) => join(folder, name));
const PLACES = {
  bytes: "*/incoming/*",
  directory: "*/incoming",
  pack: "*/packs/*",
  "packs' directory": "*/packs",
  catalog: "*/catalog.db-wal",
};
const TUS = { "Tus-Resumable": "1.0.0" };

await run(["cc", "-shared", "-fPIC", "-Wall", "-Werror", "-o", shim, join(ROOT, "bench/faults.c")]);
writeFileSync(rule, "");
const server = await partwise(folder, {
  jvm: ["-Xmx256m", "-XX:TieredStopAtLevel=1"],
  settings: ["partwise.sweep-interval=1h"],
  wrapper: [
    "strace",
    "-f",
    "--seccomp-bpf",
    "-y",
    "-o",
    trace,
    "-e",
    "trace=write,writev,pwrite64,fsync,fdatasync,rename,renameat,renameat2",
    "-E",
    `LD_PRELOAD=${shim}`,
    "-E",
    `FAULTS=${rule}`,
  ],
});

/** @typedef {{sync: boolean, path: string, text: string, began: number, ended: number}} Call */

/**
 * A call's place in time is the lines on which it began and ended.
 * @param {string} log
 */
function parse(log) {
  /** @type {Call[]} */
  const calls = [];
  /** @type {Map<string, Call>} */
  const latest = new Map();
  for (const [at, line] of log.split("\n").entries()) {
    const [, thread, name, opened, named] =
      /^(\d+) +(?:(\w+)\((?:\d+<([^>]*)>|[^"]*"([^"]*)")|<\.\.\. )/.exec(line) ?? [];
    const path = opened ?? named;
    if (name) {
      calls.push({ sync: name.endsWith("sync"), path, text: line, began: at, ended: Infinity });
      latest.set(thread, calls[calls.length - 1]);
    }
    const call = latest.get(thread);
    if (call && / = \d+$/.test(line)) call.ended = at;
  }
  return calls;
}

/**
 * When the first sync of such a path that began after a time has ended.
 * @param {Call[]} calls
 * @param {string} path
 * @param {number} after
 */
const synced = (calls, path, after) =>
  calls.find((call) => call.sync && call.path.endsWith(path) && call.began > after)?.ended ?? Infinity;

/**
 * The first of these places whose sync is missing or out of order before the last reply, or null.
 * @param {Call[]} calls
 * @param {Place[]} places
 */
function missingSync(calls, places) {
  const reply = calls.findLast(({ text }) => /"HTTP\/1\.1 20[14]/.test(text));
  const isRow = (/** @type {Call} */ { sync, path }) => !sync && path.endsWith("-wal");
  const lastRow = calls.findLast((call) => reply && isRow(call) && call.began < reply.began);
  assert.ok(reply && lastRow, "The trace shows no upload");
  // What is written to a pack after the commit only marks its entries as settled.
  const writes = calls.filter(
    ({ sync, path, began }) => !sync && /\/(incoming|packs)\/[^.]+$/.test(path) && began < lastRow.began,
  );
  const commit =
    calls.find((call) => isRow(call) && call.began > Math.max(...writes.map(({ began }) => began))) ?? lastRow;
  /** @param {string} folder */
  const allSynced = (folder) => {
    const last = new Map(writes.filter(({ path }) => path.includes(folder)).map(({ path, ended }) => [path, ended]));
    return last.size ? Math.max(...[...last].map(([path, ended]) => synced(calls, path, ended))) : Infinity;
  };
  const bytes = allSynced("/incoming/");
  const inTime = {
    bytes: bytes < commit.began,
    directory: synced(calls, "/incoming", bytes) < commit.began,
    pack: allSynced("/packs/") < commit.began,
    "packs' directory": synced(calls, "/packs", -1) < commit.began,
    catalog: synced(calls, "-wal", lastRow.ended) < reply.began,
  };
  return places.find((place) => !inTime[place]) ?? null;
}

/** @typedef {keyof typeof PLACES} Place */

/**
 * What each request has to sync. More files than a pack holds always begin a new one.
 * @type {Record<string, Place[]>}
 */
const placesOf = {
  "one small file": ["pack", "catalog"],
  "520 small files": ["pack", "packs' directory", "catalog"],
  "a PUT of 80 MiB": ["bytes", "directory", "pack", "catalog"],
  "a tus PATCH": ["bytes", "directory", "catalog"],
};

/**
 * Each prepares what it needs, and returns the request that is watched.
 * @type {Record<string, () => Promise<() => Promise<Response>>>}
 */
const requests = {
  "one small file": async () => () =>
    fetch(`${server.url}/files/a`, { method: "PUT", body: new Uint8Array(randomBytes(KIB)) }),
  "520 small files": async () => () =>
    fetch(`${server.url}/api/uploads`, {
      method: "POST",
      headers: { "Content-Type": MULTIPART },
      body: new Uint8Array(multipart(Array.from({ length: 520 }, () => randomBytes(200)))),
    }),
  "a PUT of 80 MiB": async () => () =>
    fetch(`${server.url}/files/a`, { method: "PUT", body: new Uint8Array(randomBytes(80 * MIB)) }),
  "a tus PATCH": async () => {
    const created = await fetch(`${server.url}/api/tus/`, {
      method: "POST",
      headers: { ...TUS, "Upload-Length": String(MIB) },
    });
    const headers = { ...TUS, "Upload-Offset": "0", "Content-Type": "application/offset+octet-stream" };
    return () =>
      fetch(String(created.headers.get("Location")), {
        method: "PATCH",
        headers,
        body: new Uint8Array(randomBytes(100 * KIB)),
      });
  },
};

/**
 * @param {string} name
 * @param {string} fault a rule for faults.c, or ""
 */
async function watch(name, fault) {
  const send = await requests[name]();
  await sleep(100);
  const before = readFileSync(trace).length;
  writeFileSync(rule, fault);
  const reply = await send();
  await reply.arrayBuffer();
  writeFileSync(rule, "");
  await sleep(100);
  return { status: reply.status, calls: parse(readFileSync(trace).subarray(before).toString()) };
}

const listed = async () => (await (await fetch(`${server.url}/api/uploads?limit=1000`)).json()).uploads;

for (const [name, places] of Object.entries(placesOf)) {
  await watch(name, "");
  assert.equal(missingSync((await watch(name, "")).calls, places), null);
  console.log(`${name}: ${places.join(", ")} are synced in time`);
  for (const place of places) {
    assert.equal(missingSync((await watch(name, `skip-sync ${PLACES[place]}`)).calls, places), place);
    console.log(`  without the sync of the ${place}, the check fails`);
    for (const fault of place.endsWith("directory") ? ["fail-sync"] : ["fail-sync", "fail-write"]) {
      const before = (await listed()).length;
      const { status } = await watch(name, `${fault} ${PLACES[place]}`);
      assert.ok(status >= 500, `${fault} of the ${place} was answered ${status}`);
      assert.equal((await listed()).length, before);
      console.log(`  ${fault} of the ${place} is answered ${status}, and nothing is listed`);
    }
  }
}

// Each pack holds files of two uploads, so erasing the larger part has it rewritten.
requests.delete = async () => {
  /** @type {Response[]} */
  const uploads = [];
  for (let i = 0; i < 6; i++) uploads.push(await (await requests["520 small files"]())());
  return () => fetch(`${uploads[1].headers.get("Location")}?permanent=true`, { method: "DELETE" });
};

/**
 * For each copy of a pack that took its place, whether it was synced before that.
 * @param {string} fault
 */
async function rewrites(fault) {
  const { status, calls } = await watch("delete", fault);
  assert.equal(status, 204);
  return calls
    .filter(({ text }) => / rename\w*\(.*\.pack\.new/.test(text))
    .map(({ path, began }) => {
      const written = calls.findLast((call) => !call.sync && call.path === path && call.began < began);
      return synced(calls, path, written?.ended ?? Infinity) < began && synced(calls, "/packs", began) < Infinity;
    });
}

assert.deepEqual(new Set(await rewrites("")), new Set([true]));
assert.deepEqual(new Set(await rewrites("skip-sync *.pack.new")), new Set([false]));
assert.deepEqual(await rewrites("fail-sync *.pack.new"), []);
console.log("a pack's new copy is synced before it takes the old one's place, and takes none if that fails");

for (const upload of await listed()) {
  for (const file of upload.files.filter((/** @type {unknown} */ _, /** @type {number} */ i) => i % 40 === 0))
    assert.equal(sha256(new Uint8Array(await (await fetch(file.url)).arrayBuffer())), file.sha256);
}
console.log("Of every acknowledged upload, each fortieth file was read and is whole.");
await server.stop();
rmSync(folder, { recursive: true });
