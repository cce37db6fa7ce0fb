// Generates clients from the OpenAPI description of the built jar, and has each do its job on a server with accounts.
// usage: node bench/clients.js LANGUAGE...      The languages are java, typescript and python.
import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { partwise } from "./lib/server.js";
import { ROOT, emptyFolder, run } from "./lib/tools.js";

const PASSWORD = "for this run alone";

const folder = emptyFolder("clients");
const server = await partwise(folder, { settings: [`partwise.admin.password=${PASSWORD}`] });
const reply = await fetch(`${server.url}/api/tokens`, {
  method: "POST",
  headers: { Authorization: `Basic ${btoa(`admin:${PASSWORD}`)}` },
  body: "{}",
});
assert.equal(reply.status, 201);
process.env.PARTWISE_TOKEN = (await reply.json()).token;
for (const language of process.argv.slice(2)) {
  process.stdout.write(await run(["examples/generated/run", language, server.url], ROOT));
}
await server.stop();
rmSync(folder, { recursive: true });
