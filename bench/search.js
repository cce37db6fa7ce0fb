// Times a page of the list and of a folder, a look-up by path and a search for a rare name, among 10,000 and then 1,000,000 files.
// usage: node bench/search.js [--files 1000000] [--requests 2500] [postgresql://USER@127.0.0.1:PORT/EMPTY_DATABASE]
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { parseArgs } from "node:util";
import { partwise } from "./lib/server.js";
import { emptyFolder, median, row, run, sqlite } from "./lib/tools.js";

const { values, positionals } = parseArgs({
  options: { files: { type: "string", default: "1000000" }, requests: { type: "string", default: "2500" } },
  allowPositionals: true,
});
const FEW = 10_000;
const MANY = Number(values.files);
assert.ok(Number.isInteger(MANY) && MANY > FEW && MANY <= 1_000_000, "--files takes 10001 to 1000000");
const REQUESTS = Number(values.requests);
assert.ok(Number.isInteger(REQUESTS) && REQUESTS >= 5, "--requests takes 5 or more");
const TEAMS = 97;
const postgres = positionals[0] && new URL(positionals[0]);
const folder = emptyFolder("search");
const database = postgres
  ? [
      `spring.datasource.url=jdbc:postgresql://${postgres.host}${postgres.pathname}`,
      `spring.datasource.username=${postgres.username}`,
    ]
  : [];
const server = await partwise(folder, { settings: ["partwise.sweep-interval=1s", ...database] });

/** @param {string} statement */
const sql = (statement) => (postgres ? run(["psql", postgres.href, "-Atc", statement]) : sqlite(folder, statement));

/**
 * Rows are written straight into the catalog, as twins of the first file, half of them at the top, and the server indexes them.
 * SQL cannot make the server's sort keys, so a name stands in for its own.
 * @param {number} from
 * @param {number} to
 */
async function fill(from, to) {
  const top = BigInt(await sql("select parent from entries where is_file = 0 and name = 'projects'"));
  const teams = await sql("select id from entries where is_file = 0 and name = 'team-0'");
  const before = BigInt(await sql("select max(id) from entries"));
  // The teams' folders were made one after the other, so their ids are in a row.
  await sql(`with recursive n (i) as (select cast(${from} as bigint) union all select i + 1 from n where i < ${to}),
    p as (select i, case i % 2 when 0 then ${BigInt(teams)} + i % ${TEAMS} else ${top} end as parent,
      case i % 2 when 0 then 'report-' || (i * 7919 % 1000003) || '.pdf' else 'note-' || (i * 7919 % 1000003) || '.txt' end as name
      from n)
    insert into entries (id, parent, is_file, received, name, folded, sort_key, created_at, last_version)
    select ${before} + 1 + i - ${from}, parent, 1, 0, name, name, name, ${Date.now()}, 1 from p`);
  await sql(`insert into files (id, upload_seq, owner, entry, sent_path, content_type, size, sha256)
    select 'filler' || (e.id - ${top}), f.upload_seq, f.owner, e.id, e.name, f.content_type, f.size, f.sha256
    from files f cross join entries e where f.seq = 1 and e.id > ${before} order by e.id`);
  await sql("update trees set last_id = (select max(id) from entries)");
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
    for (let i = 0; i < REQUESTS; i++) {
      const began = performance.now();
      const text = await (await fetch(server.url + target)).text();
      times.push(performance.now() - began);
      assert.match(text, expected);
    }
    medians.push(median(times.slice(-REQUESTS / 5)));
  }
  return medians;
}

for (let team = 0; team < TEAMS; team++) {
  assert.equal((await fetch(`${server.url}/api/folders/projects/team-${team}`, { method: "PUT" })).status, 201);
}
await fetch(server.url + queries[1][1], { method: "PUT", body: "needle" });
await fill(2, FEW);
await measure();
const few = await measure();
await fill(FEW + 1, MANY);
const many = await measure();

row("Query", ...[FEW, MANY].map((count) => `${count.toLocaleString("en")} files, ms`), "Ratio");
row("---", "---", "---", "---");
queries.forEach(([name], i) => row(name, few[i], many[i], many[i] / few[i]));
await server.stop();
rmSync(folder, { recursive: true });
