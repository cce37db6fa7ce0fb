// Measures a link with 5,000 recipients and two documents, of which each has sent one.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { inParallel } from "./lib/objects.js";
import { partwise } from "./lib/server.js";
import { curl, emptyFolder, KIB, median, repeat, row } from "./lib/tools.js";

const PEOPLE = 5000;
const work = emptyFolder("recipients");
const server = await partwise(work, { settings: ["partwise.limits.requests-per-minute=1000000"] });
const questions = ["passport", "statement"].map((name) => ({ name, type: "file", required: true }));
const link = JSON.parse((await curl("--json", JSON.stringify({ questions }), `${server.url}/api/requests`)).text);
const api = `${server.url}/api/requests/${link.id}`;

const list = Array.from({ length: PEOPLE }, (_, i) => ({ name: `Person ${i}`, email: `${i}@example.org` }));
writeFileSync(join(work, "list"), JSON.stringify({ recipients: list }));
const added = await curl("--json", `@${join(work, "list")}`, `${api}/recipients`);
const { recipients } = JSON.parse(added.text);
row("Request", "Seconds");
row("Add them all", added.seconds);

const began = performance.now();
await inParallel(16, PEOPLE, async (i) => {
  const body = new FormData();
  body.append("passport", new Blob([randomBytes(100 * KIB)]), "scan.pdf");
  const reply = await fetch(recipients[i].url, { method: "POST", body });
  assert.equal(reply.status, 201, await reply.text());
});
row("Their uploads of 100 KiB, from 16 clients", (performance.now() - began) / 1000);

for (const [name, url] of Object.entries({
  "A recipient's own page": recipients[0].url,
  "1,000 of them in the API": `${api}/recipients?limit=1000`,
  "The owner's page": `${server.url}/links/requests/${link.id}/recipients`,
  "The zip": `${api}/zip`,
  "The spreadsheet": `${api}/csv`,
})) {
  row(name, median(await repeat(3, async () => (await curl("-o", join(work, "reply"), url)).seconds)));
}
assert.equal(readFileSync(join(work, "reply"), "utf8").split(",partial,").length - 1, PEOPLE);
await server.stop();
rmSync(work, { recursive: true });
