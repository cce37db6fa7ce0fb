// usage: node upload.mjs URL FILE...      If the server has accounts, set PARTWISE_TOKEN.
import { openAsBlob } from "node:fs";
import { basename } from "node:path";

const [url, ...paths] = process.argv.slice(2);
const token = process.env.PARTWISE_TOKEN;
const form = new FormData();
for (const path of paths) form.append("file", await openAsBlob(path), basename(path));

// No Content-Type header: fetch sets it, with the boundary.
const reply = await fetch(`${url}/api/uploads`, {
  method: "POST",
  headers: token ? { Authorization: `Bearer ${token}` } : {},
  body: form,
});
console.log(await reply.text());
process.exitCode = reply.ok ? 0 : 1;
