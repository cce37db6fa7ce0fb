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
const PLACES = { bytes: "*/incoming/*", directory: "*/incoming", catalog: "*/catalog.db-wal" };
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
    "trace=write,writev,pwrite64,fsync,fdatasync",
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
    const [, thread, name, path] = /^(\d+) +(?:(\w+)\(\d+<([^>]*)>|<\.\.\. )/.exec(line) ?? [];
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
 * The first sync that is missing or out of order before the last reply, or null.
 * @param {Call[]} calls
 */
function missingSync(calls) {
  const reply = calls.findLast(({ text }) => /"HTTP\/1\.1 20[14]/.test(text));
  const writes = calls.filter(({ sync, path }) => !sync && path.includes("/incoming/"));
  assert.ok(reply && writes.length, "The trace shows no upload");
  /** @type {(path: string, after: number) => number} when the first such sync ended */
  const synced = (path, after) =>
    calls.find((call) => call.sync && call.path.endsWith(path) && call.began > after)?.ended ?? Infinity;
  const bytes = Math.max(
    ...[...new Map(writes.map(({ path, ended }) => [path, ended]))].map(([path, ended]) => synced(path, ended)),
  );
  const directory = synced("/incoming", bytes);
  const rows = calls
    .filter(({ sync, path, began }) => !sync && path.endsWith("-wal") && began > directory && began < reply.began)
    .at(-1);
  const catalog = rows ? synced("-wal", rows.ended) : Infinity;
  return Object.entries({ bytes, directory, catalog }).find(([, ended]) => ended > reply.began)?.[0] ?? null;
}

/**
 * Each prepares what it needs, and returns the request that is watched.
 * @type {Record<string, () => Promise<() => Promise<Response>>>}
 */
const requests = {
  "30 small files": async () => () =>
    fetch(`${server.url}/api/uploads`, {
      method: "POST",
      headers: { "Content-Type": MULTIPART },
      body: new Uint8Array(multipart(Array.from({ length: 30 }, () => randomBytes(4 * KIB)))),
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

const listed = async () => (await (await fetch(`${server.url}/api/files?limit=1000`)).json()).files;

for (const name of Object.keys(requests)) {
  await watch(name, "");
  assert.equal(missingSync((await watch(name, "")).calls), null);
  console.log(`${name}: bytes, directory and catalog are synced in that order before the reply`);
  for (const [place, glob] of Object.entries(PLACES)) {
    assert.equal(missingSync((await watch(name, `skip-sync ${glob}`)).calls), place);
    console.log(`  without the sync of the ${place}, the check fails`);
    for (const fault of place === "directory" ? ["fail-sync"] : ["fail-sync", "fail-write"]) {
      const before = (await listed()).length;
      const { status } = await watch(name, `${fault} ${glob}`);
      assert.ok(status >= 500, `${fault} of the ${place} was answered ${status}`);
      assert.equal((await listed()).length, before);
      console.log(`  ${fault} of the ${place} is answered ${status}, and nothing is listed`);
    }
  }
}
for (const file of await listed())
  assert.equal(sha256(new Uint8Array(await (await fetch(file.url)).arrayBuffer())), file.sha256);
console.log("Every acknowledged file is whole.");
await server.stop();
rmSync(folder, { recursive: true });
