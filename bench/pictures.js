// Times thumbnails of 12-megapixel photos through HTTP, beside sharp as a library in this process. It needs libvips.
// usage: node bench/pictures.js
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import sharp from "sharp";
import { partwise } from "./lib/server.js";
import { emptyFolder, median, repeat, row } from "./lib/tools.js";

const COUNT = 100;
const WARM_UP = 20;
const BROWSER_CONNECTIONS = 6;
const SIZE = { width: 4032, height: 3024 };

const work = emptyFolder("pictures");
sharp.cache(false);

/**
 * Random colours, enlarged to the size of a photo.
 * @param {number} across
 * @param {number} down
 */
const noise = (across, down) =>
  sharp(randomBytes(across * down * 3), { raw: { width: across, height: down, channels: 3 } }).resize(SIZE);

// Fine detail over coarse shapes gives a file of about the size that a phone writes.
const detail = await noise(1344, 1008).ensureAlpha(0.25).raw().toBuffer();
/** @type {Buffer[]} */
const photos = [];
while (photos.length < COUNT) {
  const layer = { input: detail, raw: { ...SIZE, channels: /** @type {4} */ (4) } };
  photos.push(await noise(40, 30).composite([layer]).jpeg({ quality: 88, optimiseCoding: false }).toBuffer());
}

/** @param {() => Promise<unknown>} action */
async function millis(action) {
  const began = performance.now();
  await action();
  return performance.now() - began;
}

/** @param {Buffer} photo */
const bySharp = (photo) => sharp(photo).rotate().resize(320, 320, { fit: "inside" }).jpeg().toBuffer();

/** @param {string} url */
async function get(url) {
  const reply = await fetch(url);
  assert.equal(reply.status, 200);
  return reply.arrayBuffer();
}

/**
 * Starts a server and uploads the photos one by one.
 * @param {string[]} settings
 */
async function filled(...settings) {
  const server = await partwise(emptyFolder("pictures/server"), { settings });
  /** @type {string[]} */
  const urls = [];
  const uploads = [];
  for (const photo of photos) {
    uploads.push(
      await millis(async () => {
        const reply = await fetch(`${server.url}/files/${urls.length}.jpg`, {
          method: "PUT",
          body: new Uint8Array(photo),
        });
        urls.push(`${server.url}/api/files/${(await reply.json()).files[0].id}/thumbnail`);
      }),
    );
  }
  return { server, urls, upload: median(uploads.slice(WARM_UP)) };
}

/**
 * @param {string} name
 * @param {number} ours
 * @param {number} theirs
 * @param {number} upload
 */
const report = (name, ours, theirs, upload) =>
  row(name, `${ours.toFixed(0)} ms`, `${theirs.toFixed(0)} ms`, (ours / theirs).toFixed(2), `${upload.toFixed(0)} ms`);

console.log(`sharp ${sharp.versions.sharp}, photos of ${(photos[0].length / 1e6).toFixed(1)} MB`);
row("Work", "Partwise", "sharp", "Ratio", "An upload before it");
for (const [name, vips] of [
  ["libvips", "vips"],
  ["only Java", ""],
]) {
  const { server, urls, upload } = await filled("partwise.pictures.ahead=false", `partwise.pictures.vips=${vips}`);
  const ours = [];
  const theirs = [];
  for (const [index, url] of urls.entries()) {
    ours.push(await millis(() => get(url)));
    theirs.push(await millis(() => bySharp(photos[index])));
  }
  report(`A new thumbnail, with ${name}`, median(ours.slice(WARM_UP)), median(theirs.slice(WARM_UP)), upload);
  row("The first, which starts a worker", `${ours[0].toFixed(0)} ms`);
  await server.stop();
}

const { server, urls, upload } = await filled();
await sleep(60_000);
const openGrid = () =>
  millis(async () => {
    const waiting = [...urls];
    await get(`${server.url}/browse?view=grid`);
    await Promise.all(
      Array.from({ length: BROWSER_CONNECTIONS }, async () => {
        for (let url; (url = waiting.pop());) await get(url);
      }),
    );
  });
const grids = await repeat(WARM_UP + 5, openGrid);
await server.stop();
const inTurn = await millis(async () => {
  for (const photo of photos) await bySharp(photo);
});
report("The grid a minute after the upload, as a new server's first page", grids[0], inTurn, upload);
report(`The same after ${WARM_UP} such grids`, median(grids.slice(WARM_UP)), inTurn, upload);
rmSync(work, { recursive: true });
