// The pieces of work that are timed. Each sends fresh random content.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { GIB, KIB, MULTIPART, ROOT, curl, emptyFolder, multipart, randomFile, run } from "./tools.js";

/** @typedef {import("./server.js").Server} Server */

export const work = emptyFolder("speed");
export const input = join(work, "input");
export const prepared = Boolean(process.env.PREPARED);

/**
 * Writes the next input. A virtual machine hands idle memory back to its host, and whoever needs it next pays more for
 * that than for the upload. PREPARED=1 hides that, by touching and freeing some just before each turn.
 * @param {Parameters<typeof randomFile>[2]} [wrapping]
 */
export function freshGibibyte(wrapping) {
  const hash = randomFile(input, GIB, wrapping);
  if (prepared) {
    execFileSync("dd", ["if=/dev/zero", `of=${input}.touch`, "bs=1M", "count=1536", "status=none"]);
    rmSync(`${input}.touch`);
  }
  return hash;
}

/**
 * @param {Server} server
 * @param {string} hash of the last file, which only Partwise reports
 * @param {string[]} how
 */
export async function upload(server, hash, ...how) {
  const { text, seconds } = await curl(...how);
  if (server.isPartwise) assert.equal(JSON.parse(text).files.at(-1).sha256, hash);
  return seconds;
}

export const largeFile = (/** @type {Server} */ server) => () =>
  upload(server, freshGibibyte(), "-F", `file=@${input}`, `${server.url}/api/uploads`);

export const manyFiles = (/** @type {Server} */ server) => () => {
  const files = Array.from({ length: 1000 }, () => randomBytes(4 * KIB));
  writeFileSync(input, multipart(files), { flush: true });
  return upload(
    server,
    createHash("sha256").update(files[999]).digest("hex"),
    "--data-binary",
    `@${input}`,
    "-H",
    `Content-Type: ${MULTIPART}`,
    `${server.url}/api/uploads`,
  );
};

/**
 * Requests a second from 64 clients, over five seconds.
 * @param {string} url
 * @param {string} script for wrk
 */
export async function rate(url, script) {
  const report = await run(["wrk", "-t1", "-c64", "-d5s", "--timeout", "30s", "-s", script, url]);
  assert.doesNotMatch(report, /Non-2xx|Socket errors/);
  return Number(/Requests\/sec:\s*(\S+)/.exec(report)?.[1]);
}

/**
 * Keeps a new server under load for 90 seconds, and returns its average rate in the first minute.
 * @param {() => Promise<number>} measure a call of {@link rate}
 */
export async function warmUp(measure) {
  const rates = [];
  for (let round = 0; round < 18; round++) rates.push(await measure());
  return rates.slice(0, 12).reduce((sum, one) => sum + one) / 12;
}

export const smallFiles = (/** @type {Server} */ server) => () => rate(server.url, join(ROOT, "bench/peers/small.lua"));

/**
 * Stores 1,000 files of 16 KiB, and returns the work of downloading them at random.
 * @param {Server} server
 */
export async function smallDownloads(server) {
  const body = new Uint8Array(multipart(Array.from({ length: 1000 }, () => randomBytes(16 * KIB))));
  const stored = await fetch(`${server.url}/api/uploads`, {
    method: "POST",
    headers: { "Content-Type": MULTIPART },
    body,
  });
  assert.equal(stored.status, 201, await stored.text());
  const script = join(work, "download.lua");
  writeFileSync(script, 'function request() return wrk.format("GET", "/files/" .. math.random(0, 999) .. ".bin") end');
  return () => rate(server.url, script);
}

/**
 * Creation and one PATCH.
 * @param {Server} ours
 */
export async function byTus(ours) {
  const hash = freshGibibyte();
  const tus = ["-H", "Tus-Resumable: 1.0.0", "-i"];
  const created = await curl(...tus, "-X", "POST", "-H", `Upload-Length: ${GIB}`, `${ours.url}/api/tus/`);
  const patched = await curl(
    ...tus,
    "-X",
    "PATCH",
    "-T",
    input,
    "-H",
    "Upload-Offset: 0",
    "-H",
    "Content-Type: application/offset+octet-stream",
    String(/Location: (\S+)/.exec(created.text)?.[1]),
  );
  assert.match(
    (await curl(`${ours.url}/api/uploads/${/Partwise-Upload: (\S+)/.exec(patched.text)?.[1]}`)).text,
    new RegExp(hash),
  );
  return created.seconds + patched.seconds;
}

/** @param {Server} server */
export async function secondDownload(server) {
  freshGibibyte();
  const { text } = await curl("-T", input, `${server.url}/files/download`);
  const get = () => curl("-o", "/dev/null", JSON.parse(text).files[0].url);
  await get();
  return (await get()).seconds;
}
