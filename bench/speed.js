// Measures Partwise and its peers in turn, and prints medians and ratios. bench/run prepares and starts it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { createHash, randomBytes } from "node:crypto";
import { copyFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as peers from "./lib/peers.js";
import { partwise } from "./lib/server.js";
import { measureSlowUploads } from "./lib/slow.js";
import { measureStart } from "./lib/start.js";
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
  spread,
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
const prepared = Boolean(process.env.PREPARED);

/** @type {Record<"ours" | "multer" | "spring", Server>} */
let servers;
/** @type {Server} */
let ours;
let mostMemory = 0;

/**
 * Runs one kind of work on new processes, which nothing else has warmed.
 * @param {string} name
 * @param {() => Promise<void>} measure
 */
async function afresh(name, measure) {
  if (!wanted(name)) return;
  ours = await partwise(emptyFolder("speed/partwise"));
  servers = {
    ours,
    multer: await peers.multer(emptyFolder("speed/multer")),
    spring: await peers.spring(emptyFolder("speed/spring")),
  };
  await run(["sync"]);
  await measure();
  mostMemory = Math.max(mostMemory, ours.memory("VmHWM"));
  for (const server of Object.values(servers)) await server.stop();
}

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
 * that than for the upload. PREPARED=1 hides that, by touching and freeing some just before each turn.
 * @param {Parameters<typeof randomFile>[2]} [wrapping]
 */
function freshGibibyte(wrapping) {
  const hash = randomFile(input, GIB, wrapping);
  if (prepared) {
    execFileSync("dd", ["if=/dev/zero", `of=${input}.touch`, "bs=1M", "count=1536", "status=none"]);
    rmSync(`${input}.touch`);
  }
  return hash;
}

/**
 * Gives each contender its turn in every round, and returns their results. The first rounds only warm up.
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
  return results;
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

/**
 * @param {string} title
 * @param {number[]} mine
 * @param {string} against
 * @param {number[]} theirs
 * @param {number[]} [spring]
 */
function report(title, mine, against, theirs, spring) {
  const ratios = mine.map((one, i) => one / theirs[i]);
  row(
    title,
    spread(mine),
    `${against} ${spread(theirs)}`,
    spread(ratios, median(mine) / median(theirs)),
    spring ? median(spring) : "",
  );
}

row("Work", "Partwise", "Against", "Ratio", "Spring `MultipartFile`");
row("---", "---", "---", "---", "---");
for (const [name, title, measure, warmUp] of /** @type {const} */ ([
  ["large", "one 1 GiB multipart file, seconds", largeFile, prepared ? 3 : 0],
  ["many", "1,000 files of 4 KiB in one request, after ten such, seconds", manyFiles, prepared ? 20 : 10],
  ["small", "64 clients sending 16 KiB files, after 20 s, uploads a second", smallFiles, prepared ? 12 : 4],
])) {
  await afresh(name, async () => {
    const [mine, multer, spring] = await inTurn(Object.values(servers).map(measure), warmUp);
    report(title, mine, "multer", multer, spring);
  });
}

await afresh("download", async () => {
  const nginx = await peers.nginx(folders.nginx);
  const download = async (/** @type {string} */ url) => (await curl("-o", "/dev/null", url)).seconds;
  const store = async () => {
    randomFile(input, GIB);
    copyFileSync(input, join(folders.nginx, "download"));
    await curl("-T", input, `${ours.url}/files/download`);
    await run(["sync"]);
  };
  const contenders = [`${ours.url}/files/download`, `${nginx.url}/download`].map((url) => () => download(url));
  const first = await inTurn([() => store().then(contenders[0]), contenders[1]], 0);
  await store();
  // Out of the way of tidy(), which looks at the newest three.
  for (const name of "abc") await curl("-d", name, "-X", "PUT", `${ours.url}/files/${name}`);
  const [mine, theirs] = await inTurn(contenders, 1, 5 * ROUNDS);
  report("1 GiB download, seconds", mine, "nginx", theirs);
  report("the first download after its upload, seconds", first[0], "nginx", first[1]);
  await nginx.stop();
});

await afresh("ways", async () => {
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
    report(`1 GiB ${way}, seconds`, others[i], "our multipart", plain),
  );
});

await afresh("floor", async () => {
  const copy = ["dd", `if=${input}`, `of=${join(folders.multer, "files/copy")}`, "bs=4M", "conv=fsync"];
  const floors = await inTurn(
    [copy, [...copy, "oflag=direct"], ["openssl", "sha256", input]].map((command) => () => {
      freshGibibyte();
      return timed(() => run(command));
    }),
    0,
  );
  const [disk, direct, hash] = floors.map((all) => spread(all));
  console.log(`\nSeconds for 1 GiB: dd conv=fsync ${disk}, with oflag=direct ${direct}, openssl sha256 ${hash}.`);
});
if (mostMemory) console.log(`\nResident memory was ${mostMemory.toFixed(0)} MB at most.`);
if (wanted("start")) await measureStart(ROUNDS);

if (wanted("slow")) await measureSlowUploads();
rmSync(work, { recursive: true });
