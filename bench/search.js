// Times a page of the list and of a folder, a look-up by path and a search for a rare name, among 10,000 and then 1,000,000 files.
// usage: node bench/search.js [postgresql://USER@127.0.0.1:PORT/EMPTY_DATABASE]
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { partwise } from "./lib/server.js";
import { emptyFolder, median, row, run } from "./lib/tools.js";

const postgres = process.argv[2] && new URL(process.argv[2]);
const folder = emptyFolder("search");
const database = postgres
  ? [
      `spring.datasource.url=jdbc:postgresql://${postgres.host}${postgres.pathname}`,
      `spring.datasource.username=${postgres.username}`,
    ]
  : [];
const server = await partwise(folder, { settings: ["partwise.sweep-interval=1s", ...database] });

const SQLITE =
  "import sqlite3, sys; db = sqlite3.connect(sys.argv[1], 60, isolation_level=None); print(*(db.execute(sys.argv[2]).fetchone() or []))";

/** @param {string} statement */
const sql = (statement) =>
  run(
    postgres
      ? ["psql", postgres.href, "-Atc", statement]
      : ["python3", "-c", SQLITE, join(folder, "data/catalog.db"), statement],
  );

/**
 * Rows are written straight into the catalog, as twins of the first file, half of them at the top, and the server indexes them.
 * @param {number} from
 * @param {number} to
 */
async function fill(from, to) {
  await sql(`with recursive n (i) as (select cast(${from} as bigint) union all select i + 1 from n where i < ${to}),
    p as (select i, 'projects/team-' || (i % 97) || '/report-' || (i * 7919 % 1000003) || '.pdf' as path from n
      where i % 2 = 0 union all select i, 'note-' || (i * 7919 % 1000003) || '.txt' from n where i % 2 = 1)
    insert into files (id, upload_seq, owner, path, path_hash, folded, content_type, size, sha256)
    select 'filler' || i, upload_seq, owner, p.path, i, p.path, content_type, size, sha256 from p, files where seq = 1`);
  const began = performance.now();
  await (await fetch(`${server.url}/api/folders/`)).text();
  console.log(`${to - from + 1} new files had their places after ${Math.round(performance.now() - began)} ms`);
  if (postgres) await sql("vacuum analyze");
  else while (Number(await sql("select seq from search_progress")) < to) await sleep(500);
}

/** @type {[string, string, RegExp][]} */
const queries = [
  ["a page of the list", "/api/files", /filler/],
  ["a look-up by path", "/files/projects/team-7/Zebra-report.pdf", /^needle$/],
  ["a page of the top folder", "/api/folders/", /note-/],
  ["a page of a folder in it", "/api/folders/projects/team-7", /report-/],
  ["a search for a rare name", "/api/files?q=zebra-report", /Zebra/],
  ["the same as a glob", "/api/files?glob=**/zebra*.pdf", /Zebra/],
];

async function measure() {
  const medians = [];
  for (const [, target, expected] of queries) {
    const times = [];
    for (let i = 0; i < 2500; i++) {
      const began = performance.now();
      const text = await (await fetch(server.url + target)).text();
      times.push(performance.now() - began);
      assert.match(text, expected);
    }
    medians.push(median(times.slice(-500)));
  }
  return medians;
}

await fetch(server.url + queries[1][1], { method: "PUT", body: "needle" });
await fill(2, 10_000);
await measure();
const few = await measure();
await fill(10_001, 1_000_000);
const many = await measure();

row("Query", "10,000 files, ms", "1,000,000 files, ms", "Ratio");
row("---", "---", "---", "---");
queries.forEach(([name], i) => row(name, few[i], many[i], many[i] / few[i]));
await server.stop();
rmSync(folder, { recursive: true });
