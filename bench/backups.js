// Times import beside cp -r and sync, and then a first backup, one with nothing changed, and a restore.
// usage: node bench/backups.js [FILES]      100,000 unless given, of 100 KB on average. It needs three times that much room.
import assert from "node:assert/strict";
import { randomBytes, randomInt } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { command } from "./lib/server.js";
import { KIB, MIB, emptyFolder, row, run } from "./lib/tools.js";

const count = Number(process.argv[2] ?? 100_000);
const work = emptyFolder("backups");
const [tree, copy, data, backup] = ["tree", "copy", "data", "backup"].map((name) => join(work, name));

// Mostly small documents, with some scans and a few photos. Each file differs from all others.
const noise = randomBytes(8 * MIB);
let bytes = 0;
for (let i = 0; i < count; i++) {
  const folder = join(tree, String(Math.floor(i / 10_000)), String(Math.floor(i / 100) % 100));
  if (i % 100 === 0) mkdirSync(folder, { recursive: true });
  const size = 16 + randomInt(i % 100 === 0 ? 8 * MIB - 16 : i % 5 === 0 ? 400 * KIB : 64 * KIB);
  randomBytes(16).copy(noise);
  writeFileSync(join(folder, `${i}.bin`), noise.subarray(0, size));
  bytes += size;
}
await run(["sync"]);

/**
 * @param {string} name
 * @param {() => Promise<unknown>} action
 */
async function time(name, action) {
  const began = performance.now();
  await action();
  row(name, `${((performance.now() - began) / 1000).toFixed(1)} s`);
}

/** @param {string[]} words */
const jar =
  (...words) =>
  async () => {
    const { status, output } = await command(words, [`partwise.data-dir=${data}`]).ended;
    assert.equal(status, 0, output);
  };

/** @param {string} path */
async function remove(path) {
  rmSync(path, { recursive: true });
  await run(["sync"]);
}

console.log(`${count} files, ${(bytes / 1e9).toFixed(1)} GB`);
await time("`cp -r` and `sync`", () => run(["cp", "-r", tree, copy]).then(() => run(["sync"])));
await remove(copy);
await time("`import`", jar("import", tree));
await time("`import` again", jar("import", tree));
await remove(tree);
await time("The first `backup`", jar("backup", backup));
await time("`backup` with nothing changed", jar("backup", backup));
await remove(data);
await time("`restore`", jar("restore", backup));
await remove(work);
