// Kills backups and restores with SIGKILL at random moments while a server is being changed. After each kill, every snapshot
// must restore to exactly what the server had when it was taken.
// usage: node bench/backup-crash.js [--nodes] [--key] [KILLS]      30 unless given. The options are those of crash.js.
import assert from "node:assert/strict";
import { randomBytes, randomInt } from "node:crypto";
import { existsSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { cluster } from "./lib/cluster.js";
import { command, partwise } from "./lib/server.js";
import { KIB, MIB, emptyFolder, sha256 } from "./lib/tools.js";

const { values, positionals } = parseArgs({
  options: { nodes: { type: "boolean" }, key: { type: "boolean" } },
  allowPositionals: true,
});
const kills = Number(positionals[0] ?? 30);
const folder = emptyFolder("backup-crash");
const [backup, restored, exported] = ["backup", "restored", "exported"].map((name) => join(folder, name));
const key = values.key ? [`partwise.encryption.key=${randomBytes(32).toString("base64")}`] : [];
const shared = values.nodes ? await cluster(folder) : undefined;
const options = { jvm: ["-Xmx256m", "-XX:TieredStopAtLevel=1"], settings: key };
const server = await (shared ? shared.node("node", options) : partwise(folder, options));
const source = [...key, ...(shared ? shared.settings : [`partwise.data-dir=${join(folder, "data")}`])];
const target = [...key, `partwise.data-dir=${restored}`];

/** @type {Map<string, string>} the hash of each file that the server has */
const files = new Map();
/** @type {Map<string, Map<string, string>>} what each snapshot must hold */
const expected = new Map();
/** @type {Set<string>} */
const folders = new Set();

async function change() {
  for (const name of [...files.keys()].filter(() => randomInt(2))) {
    assert.equal((await fetch(`${server.url}/files/${name}?permanent=true`, { method: "DELETE" })).status, 204);
    files.delete(name);
  }
  const form = new FormData();
  for (let i = 0; i < 150; i++) {
    const [name, content] = [randomBytes(8).toString("hex"), randomBytes(randomInt(i % 10 ? 60 * KIB : 2 * MIB))];
    form.append("file", new Blob([content]), name);
    files.set(name, sha256(content));
  }
  assert.equal((await fetch(`${server.url}/api/uploads`, { method: "POST", body: form })).status, 201);
}

/** @param {string} path */
const entries = (path) => (existsSync(path) ? readdirSync(path) : []);

/**
 * Times a command from the moment at which it begins to write. Given a time, it is killed then.
 * @param {string[]} words
 * @param {string[]} settings
 * @param {() => boolean} hasBegun
 * @param {number} [killAfter]
 */
async function attempt(words, settings, hasBegun, killAfter) {
  const running = command(words, settings);
  while (!hasBegun() && running.child.exitCode === null) await sleep(2);
  const began = performance.now();
  const timer = killAfter === undefined ? undefined : setTimeout(() => running.child.kill("SIGKILL"), killAfter);
  const { status, output } = await running.ended;
  clearTimeout(timer);
  assert.ok(status === 0 || status === null, output);
  return { killed: status === null, millis: performance.now() - began };
}

/** @param {number} [killAfter] */
async function backUp(killAfter) {
  const isNew = (/** @type {string} */ name) => !folders.has(name);
  const listed = () => entries(join(backup, "snapshots"));
  const result = await attempt(["backup", backup, "--keep", "2"], source, () => listed().some(isNew), killAfter);
  for (const name of listed()) {
    if (isNew(name) && !name.startsWith("unused")) expected.set(name, new Map(files));
    folders.add(name);
  }
  return result;
}

/**
 * @param {string} snapshot
 * @param {number} [killAfter]
 */
async function restore(snapshot, killAfter) {
  const words = ["restore", backup, "--at", snapshot];
  const marker = join(restored, "restore-unfinished");
  const first = await attempt(words, target, () => existsSync(marker), killAfter);
  if (existsSync(marker)) await attempt(words, target, () => true);
  await attempt(["export", exported], target, () => true);
  const top = join(exported, "admin");
  const found = new Map(entries(top).map((name) => [name, sha256(readFileSync(join(top, name)))]));
  assert.deepEqual(found, expected.get(snapshot), `The snapshot ${snapshot} is not what the server had`);
  [restored, exported].forEach((path) => rmSync(path, { recursive: true }));
  return first;
}

const kept = () =>
  entries(join(backup, "snapshots"))
    .filter((name) => expected.has(name))
    .sort();

await change();
let backupMillis = (await backUp()).millis;
let restoreMillis = Infinity;
let killed = 0;
let killedRestores = 0;
let restores = 0;
while (killed < kills) {
  await change();
  const before = kept().at(-1);
  const run = await backUp(Math.random() * 1.2 * backupMillis);
  if (run.killed) killed++;
  else backupMillis = run.millis;
  assert.ok(kept().includes(String(before)), "The newest snapshot has gone");
  for (const snapshot of run.killed ? kept() : []) {
    const { killed: cut, millis } = await restore(
      snapshot,
      restoreMillis < Infinity ? Math.random() * 2 * restoreMillis : undefined,
    );
    if (cut) killedRestores++;
    else restoreMillis = millis;
    restores++;
  }
}
await backUp();
await restore(String(kept().at(-1)));
assert.deepEqual(entries(join(backup, "snapshots")).sort(), kept(), "An unfinished snapshot is left");
await server.stop();
await shared?.stop();
console.log(
  `${kills} backups killed: ${restores + 1} snapshots restored whole, ${killedRestores} of them after a killed restore.`,
);
rmSync(folder, { recursive: true });
