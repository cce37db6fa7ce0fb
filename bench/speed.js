// Measures Partwise and its peers in turn, and prints medians and ratios. bench/run prepares and starts it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { copyFileSync, existsSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as peers from "./lib/peers.js";
import { partwise } from "./lib/server.js";
import { slowUploads } from "./lib/slow.js";
import {
  AS_JSON,
  GIB,
  KIB,
  MIB,
  MULTIPART,
  ROOT,
  curl,
  emptyFolder,
  median,
  multipart,
  randomFile,
  row,
  run,
} from "./lib/tools.js";

/** @typedef {import("./lib/server.js").Server} Server */

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const asked = process.argv.slice(2);
const wanted = (/** @type {string} */ work) => !asked.length || asked.includes(work);

const work = emptyFolder("speed");
const input = join(work, "input");
const folders = {
  multer: emptyFolder("speed/multer"),
  spring: emptyFolder("speed/spring"),
  nginx: emptyFolder("speed/nginx"),
};
const ours = await partwise(emptyFolder("speed/partwise"));
const idleMemory = ours.memory("VmRSS");
const servers = { ours, multer: await peers.multer(folders.multer), spring: await peers.spring(folders.spring) };

/** Nobody pays for the writes or the files of the turn before. */
async function tidy() {
  for (const folder of [folders.multer, folders.spring]) {
    readdirSync(join(folder, "files")).forEach((name) => rmSync(join(folder, "files", name), { force: true }));
  }
  for (const upload of (await (await fetch(`${ours.url}/api/uploads?limit=3`)).json()).uploads) {
    if (upload.files.length > 1 || upload.files[0].size > MIB)
      await curl("-X", "DELETE", `${ours.url}/api/uploads/${upload.id}`);
  }
  await run(["sync"]);
}

/**
 * Writes the next input. A virtual machine hands idle memory back to its host, and whoever needs it next pays more for
 * that than for the upload. So some is touched and freed just before each turn, unless COLD is set.
 * @param {Parameters<typeof randomFile>[2]} [wrapping]
 */
function freshGibibyte(wrapping) {
  const hash = randomFile(input, GIB, wrapping);
  if (!process.env.COLD) {
    execFileSync("dd", ["if=/dev/zero", `of=${input}.touch`, "bs=1M", "count=1536", "status=none"]);
    rmSync(`${input}.touch`);
  }
  return hash;
}

/**
 * Gives each contender its turn in every round, and returns their medians. The first rounds only warm up.
 * @param {(() => Promise<number>)[]} contenders
 * @param {number} [warmUp]
 * @param {number} [rounds]
 */
async function inTurn(contenders, warmUp = 1, rounds = ROUNDS) {
  const results = contenders.map(() => /** @type {number[]} */ ([]));
  for (let round = -warmUp; round < rounds; round++) {
    for (const [i, measure] of contenders.entries()) {
      const result = await measure();
      if (round >= 0) results[i].push(result);
      await tidy();
    }
  }
  if (process.env.VERBOSE) console.error(results.map((all) => all.map((one) => one.toFixed(3)).join(" ")));
  return results.map(median);
}

/**
 * @param {Server} server
 * @param {string} hash of the last file, which only Partwise reports
 * @param {string[]} how
 */
async function upload(server, hash, ...how) {
  const { text, seconds } = await curl(...how);
  if (server === ours) assert.equal(JSON.parse(text).files.at(-1).sha256, hash);
  return seconds;
}

const largeFile = (/** @type {Server} */ server) => () =>
  upload(server, freshGibibyte(), "-F", `file=@${input}`, `${server.url}/api/uploads`);

const manyFiles = (/** @type {Server} */ server) => () => {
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

const smallFiles = (/** @type {Server} */ server) => async () => {
  const report = await run([
    "wrk",
    "-t1",
    "-c64",
    "-d5s",
    "--timeout",
    "30s",
    "-s",
    join(ROOT, "bench/peers/small.lua"),
    server.url,
  ]);
  assert.doesNotMatch(report, /Non-2xx|Socket errors/);
  return Number(/Requests\/sec:\s*(\S+)/.exec(report)?.[1]);
};

/** Creation and one PATCH. */
async function byTus() {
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

/** @param {() => unknown} action */
async function timed(action) {
  const began = performance.now();
  await action();
  return (performance.now() - began) / 1000;
}

row("Work", "Partwise", "Against", "Its figure", "Ratio", "Spring `MultipartFile`");
row("---", "---", "---", "---", "---", "---");
for (const [name, title, measure, warmUp] of /** @type {const} */ ([
  ["large", "one 1 GiB multipart file, seconds", largeFile, 3],
  ["many", "1,000 files of 4 KiB in one request, seconds", manyFiles, 20],
  ["small", "64 clients sending 16 KiB files, uploads a second", smallFiles, 6],
])) {
  if (!wanted(name)) continue;
  const [mine, multer, spring] = await inTurn([servers.ours, servers.multer, servers.spring].map(measure), warmUp);
  row(title, mine, "multer", multer, mine / multer, spring);
}

if (wanted("download")) {
  randomFile(input, GIB);
  const nginx = await peers.nginx(folders.nginx);
  const stored = JSON.parse((await curl("-T", input, `${ours.url}/files/download`)).text);
  // Out of the way of tidy(), which looks at the newest three.
  for (const name of "abc") await curl("-d", name, "-X", "PUT", `${ours.url}/files/${name}`);
  copyFileSync(input, join(folders.nginx, "download"));
  const [mine, theirs] = await inTurn(
    [stored.files[0].url, `${nginx.url}/download`].map(
      (url) => async () => (await curl("-o", "/dev/null", url)).seconds,
    ),
    5,
    5 * ROUNDS,
  );
  row("1 GiB download, seconds", mine, "nginx", theirs, mine / theirs, "");
  await nginx.stop();
}

if (wanted("ways")) {
  const [plain, ...others] = await inTurn([
    largeFile(ours),
    () => upload(ours, freshGibibyte(), "-T", input, `${ours.url}/files/a.bin`),
    byTus,
    () =>
      upload(
        ours,
        freshGibibyte(AS_JSON),
        "-X",
        "POST",
        "-T",
        input,
        "-H",
        "Content-Type: application/json",
        `${ours.url}/api/uploads`,
      ),
  ]);
  ["by PUT", "by tus", "as base64 JSON"].forEach((way, i) =>
    row(`1 GiB ${way}, seconds`, others[i], "our multipart", plain, others[i] / plain, ""),
  );
}

if (wanted("large")) {
  randomFile(input, GIB);
  const [disk, hash] = await inTurn([
    () => timed(() => run(["dd", `if=${input}`, `of=${join(folders.multer, "files/copy")}`, "bs=1M", "conv=fsync"])),
    () => timed(() => run(["openssl", "sha256", input])),
  ]);
  console.log(`\nThe floor for 1 GiB: dd conv=fsync ${disk.toFixed(2)} s, SHA-256 ${hash.toFixed(2)} s.`);
}
console.log(
  `\nStart-up ${ours.startSeconds.toFixed(1)} s (Spring baseline ${servers.spring.startSeconds.toFixed(1)} s). Resident memory ${idleMemory.toFixed(0)} MB after it, ${ours.memory("VmHWM").toFixed(0)} MB at most.`,
);
for (const server of Object.values(servers)) await server.stop();

if (wanted("slow")) {
  const installed = existsSync("/usr/lib/jvm") ? readdirSync("/usr/lib/jvm") : [];
  for (const version of ["17", "25"]) {
    const home = installed.find((name) => name.includes(`-${version}-`));
    if (!home) {
      console.log(`Java ${version} is not in /usr/lib/jvm, so its slow uploads were not run.`);
      continue;
    }
    const server = await partwise(emptyFolder("speed/slow"), { java: join("/usr/lib/jvm", home, "bin/java") });
    const { finished, waits } = await slowUploads(server.url, 1000);
    console.log(
      `Java ${version}: ${finished} of 1,000 slow uploads finished; / answered in ${median(waits).toFixed(0)} ms (median), ${Math.max(...waits).toFixed(0)} ms at worst; ${server.memory("VmHWM").toFixed(0)} MB resident at most.`,
    );
    if (finished < 1000) process.exitCode = 1;
    await server.stop();
  }
}
rmSync(work, { recursive: true });
