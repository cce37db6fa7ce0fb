// Measures what the first and a later page of a large file cost, and how long a small file waits beside them.
// usage: node bench/readings.js [MEGABYTES]      Run ./mvnw package first.
import assert from "node:assert/strict";
import { appendFileSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { partwise } from "./lib/server.js";
import { MIB, emptyFolder, median, row, run } from "./lib/tools.js";

const SIZE = Number(process.argv[2] ?? 1024) * MIB;
const folder = emptyFolder("readings");
const server = await partwise(folder, { jvm: ["-Xmx256m"] });

/** @param {number} n */
const order = (n) => ({
  id: n,
  day: `2024-0${1 + (n % 9)}-1${n % 10}`,
  customer: n % 5 ? `Müller ${n % 977}` : `Doe, J. ${n % 977}`,
  quantity: n % 50,
  price: (n % 99991) / 100,
  weight: (n % 7919) / 8,
  note: n % 3 ? "" : "call back before noon",
});

/** @param {number} n */
const csv = (n) =>
  Object.values(order(n))
    .map((cell) => (String(cell).includes(",") ? `"${cell}"` : cell))
    .join(",");

/**
 * Stores a file of about that size, and returns its address.
 * @param {string} name
 * @param {number} size
 */
async function store(name, size) {
  const file = join(folder, name);
  const table = name.endsWith(".csv");
  writeFileSync(file, table ? `${Object.keys(order(0))}\n` : "");
  for (let n = 0, written = 0; written < size;) {
    const lines = Array.from({ length: Math.min(10_000, size / 50) }, () =>
      table ? csv(n++) : JSON.stringify(order(n++)),
    );
    const block = Buffer.from(`${lines.join("\n")}\n`);
    appendFileSync(file, block);
    written += block.length;
  }
  const reply = JSON.parse(await run(["curl", "-sS", "-T", file, `${server.url}/files/`]));
  rmSync(file);
  return `${server.url}/api/files/${reply.files[0].id}`;
}

function cpuSeconds() {
  const [user, system] = readFileSync(`/proc/${server.pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

/** @param {string} url */
async function page(url) {
  const [began, cpu] = [performance.now(), cpuSeconds()];
  const reply = await fetch(url);
  const text = await reply.text();
  const seconds = (performance.now() - began) / 1000;
  assert.ok(reply.ok, text);
  return { total: Number(JSON.parse(text).total), seconds, cpu: cpuSeconds() - cpu };
}

const [table, records, tiny] = [await store("a.csv", SIZE), await store("a.jsonl", SIZE), await store("b.csv", 500)];
await page(`${tiny}/rows`);

row("Reading", "First page, s", "Its processor time, s", "Later page, median ms", "At worst", "Median over first");
for (const [reading, file] of [
  ["rows", table],
  ["lines", table],
  ["records", records],
]) {
  const first = await page(`${file}/${reading}`);
  const later = [];
  for (let tenth = 9; tenth > 0; tenth--) {
    later.push((await page(`${file}/${reading}?offset=${Math.floor((first.total * tenth) / 10)}`)).seconds);
  }
  row(
    reading,
    first.seconds,
    first.cpu,
    1000 * median(later),
    1000 * Math.max(...later),
    (median(later) / first.seconds).toFixed(4),
  );
}

// Each of these needs a pass of its own.
const callers = new AbortController();
const passes = Array.from({ length: 8 }, (_, i) =>
  fetch(`${table}/rows?null=x${i}`, { signal: callers.signal }).catch(() => {}),
);
const waits = [];
for (let i = 0; i < 5; i++) {
  await sleep(300);
  waits.push(1000 * (await page(`${tiny}/rows`)).seconds);
}
row("a tiny file beside eight passes, median and worst ms", median(waits), Math.max(...waits));
callers.abort();
await Promise.all(passes);
await sleep(1000);
const before = cpuSeconds();
await sleep(2000);
row("processor time in the 2 s that begin 1 s after their callers hang up", cpuSeconds() - before);

await server.stop();
rmSync(folder, { recursive: true });
