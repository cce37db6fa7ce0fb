// Measures what applications do most: making links, and showing small pictures by signed URLs.
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { nginx } from "./lib/peers.js";
import { partwise } from "./lib/server.js";
import { ROOT, curl, emptyFolder, median, repeat, row } from "./lib/tools.js";
import { rate, warmUp } from "./lib/works.js";

const PICTURES = 200;
const work = emptyFolder("apps");
const served = emptyFolder("apps/nginx");
const ours = await partwise(work, { settings: ["partwise.admin.password=bench"] });
const peer = await nginx(served);
/** @type {(path: string, body: object) => Promise<any>} */
const post = async (path, body) =>
  JSON.parse((await curl("-u", "admin:bench", "--json", JSON.stringify(body), ours.url + path)).text);

/**
 * Requests a second in the first minute, and the median of five rounds after 90 s.
 * @param {string} url
 * @param {string} script for wrk
 */
async function rates(url, script) {
  writeFileSync(join(work, "script.lua"), script);
  const measure = () => rate(url, join(work, "script.lua"));
  const first = await warmUp(measure);
  return [first, median(await repeat(5, measure))];
}

const anyOf = (/** @type {string[]} */ paths) =>
  `local paths = {"${paths.join('", "')}"}\nfunction request() return wrk.format("GET", paths[math.random(#paths)]) end`;

const link = {
  folder: "users/{field.user}",
  fields: { user: "42" },
  allow_types: ["image/*"],
  allowed_origins: ["https://app.example.org"],
  keep_for: "1h",
  expires_in: "1h",
  listed: false,
};
const { token } = await post("/api/tokens", {});
row("Work", "First minute", "Warm");
row(
  "links made",
  ...(await rates(
    `${ours.url}/api/requests`,
    `wrk.method = "POST"; wrk.body = [==[${JSON.stringify(link)}]==]
     wrk.headers["Content-Type"] = "application/json"; wrk.headers["Authorization"] = "Bearer ${token}"`,
  )),
);

const signed = [];
let bytes = 0;
for (let i = 0; i < PICTURES; i++) {
  const stored = await curl(
    "-u",
    "admin:bench",
    "-T",
    join(ROOT, "docs/upload-page.png"),
    `${ours.url}/files/${i}.png`,
  );
  const { url } = await post(`/api/files/${JSON.parse(stored.text).files[0].id}/url`, { width: 256, height: 256 });
  const picture = Buffer.from(await (await fetch(url)).arrayBuffer());
  writeFileSync(join(served, `${i}.jpg`), picture);
  bytes = picture.length;
  signed.push(new URL(url).pathname);
}
row(`signed pictures of ${bytes} bytes`, ...(await rates(ours.url, anyOf(signed))));
writeFileSync(join(work, "script.lua"), anyOf(signed.map((_, i) => `/${i}.jpg`)));
row("the same from nginx, unsigned", "", median(await repeat(5, () => rate(peer.url, join(work, "script.lua")))));
await Promise.all([ours.stop(), peer.stop()]);
rmSync(work, { recursive: true });
