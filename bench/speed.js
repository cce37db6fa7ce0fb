// Measures Partwise and its peers in turn, and prints medians and ratios. bench/run prepares and starts it.
import { randomBytes } from "node:crypto";
import { copyFileSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import * as peers from "./lib/peers.js";
import { partwise } from "./lib/server.js";
import { measureSlowUploads } from "./lib/slow.js";
import { measureStart } from "./lib/start.js";
import { AS_JSON, GIB, MIB, curl, emptyFolder, median, randomFile, row, run, spread } from "./lib/tools.js";
import {
  byTus,
  freshGibibyte,
  input,
  largeFile,
  manyFiles,
  prepared,
  secondDownload,
  smallFiles,
  upload,
  warmUp,
  work,
} from "./lib/works.js";

/** @typedef {import("./lib/server.js").Server} Server */

const ROUNDS = Number(process.env.ROUNDS ?? 5);
const asked = process.argv.slice(2);
const wanted = (/** @type {string} */ work) => !asked.length || asked.includes(work);

const folders = {
  multer: emptyFolder("speed/multer"),
  spring: emptyFolder("speed/spring"),
  nginx: emptyFolder("speed/nginx"),
};

/** @type {Record<string, Server>} */
let servers;
/** @type {Server} */
let ours;
let mostMemory = 0;

const startPeers = async () => ({
  multer: await peers.multer(emptyFolder("speed/multer")),
  spring: await peers.spring(emptyFolder("speed/spring")),
});

/**
 * Runs one kind of work on new processes, which nothing else has warmed.
 * @param {string} name
 * @param {() => Promise<void>} measure
 * @param {() => Promise<Record<string, Server>>} [others]
 */
async function afresh(name, measure, others = startPeers) {
  if (!wanted(name)) return;
  ours = await partwise(emptyFolder("speed/partwise"));
  servers = { ours, ...(await others()) };
  await run(["sync"]);
  await measure();
  mostMemory = Math.max(mostMemory, ours.memory("VmHWM"));
  for (const server of Object.values(servers)) await server.stop();
}

/** Nobody pays for the writes or the files of the turn before. */
async function tidy() {
  for (const folder of servers.multer ? [folders.multer, folders.spring] : []) {
    readdirSync(join(folder, "files")).forEach((name) => rmSync(join(folder, "files", name), { force: true }));
  }
  for (const { url } of Object.values(servers).filter((server) => server.isPartwise)) {
    for (const upload of (await (await fetch(`${url}/api/uploads?limit=3`)).json()).uploads) {
      if (upload.files.length > 1 || upload.files[0].size > MIB)
        await curl("-X", "DELETE", `${url}/api/uploads/${upload.id}?permanent=true`);
    }
  }
  await run(["sync"]);
}

/**
 * Gives each contender its turn in every round, and returns their results. The first rounds only warm up.
 * @param {(() => Promise<number>)[]} contenders
 * @param {number} [unmeasured]
 * @param {number} [rounds]
 */
async function inTurn(contenders, unmeasured = 1, rounds = ROUNDS) {
  const results = contenders.map(() => /** @type {number[]} */ ([]));
  for (let round = -unmeasured; round < rounds; round++) {
    for (const [i, measure] of contenders.entries()) {
      const result = await measure();
      if (round >= 0) results[i].push(result);
      await tidy();
    }
  }
  return results;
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
for (const [name, title, measure, unmeasured] of /** @type {const} */ ([
  ["large", "one 1 GiB multipart file, seconds", largeFile, prepared ? 3 : 0],
  ["many", "1,000 files of 4 KiB in one request, after 20 such, seconds", manyFiles, 20],
])) {
  await afresh(name, async () => {
    const [mine, multer, spring] = await inTurn(Object.values(servers).map(measure), unmeasured);
    report(title, mine, "multer", multer, spring);
  });
}

await afresh("small", async () => {
  const contenders = Object.values(servers).map(smallFiles);
  const first = [];
  for (const contender of contenders) {
    first.push([await warmUp(contender)]);
    await tidy();
  }
  report(
    "64 clients sending 16 KiB files, in the first minute, uploads a second",
    first[0],
    "multer",
    first[1],
    first[2],
  );
  const [mine, multer, spring] = await inTurn(contenders, 0);
  report("the same after 90 s", mine, "multer", multer, spring);
});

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
    () => byTus(ours),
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

await afresh(
  "key",
  async () => {
    for (const [title, measure, unmeasured] of /** @type {const} */ ([
      ["one 1 GiB multipart file, seconds", largeFile, 0],
      ["1 GiB by tus, seconds", (/** @type {Server} */ server) => () => byTus(server), 0],
      ["1 GiB download, repeated, seconds", (/** @type {Server} */ server) => () => secondDownload(server), 0],
      ["1,000 files of 4 KiB, after 20 such, seconds", manyFiles, 20],
      ["64 clients, after 90 s, uploads a second", smallFiles, 18],
    ])) {
      const [keyed, plain] = await inTurn([servers.keyed, ours].map(measure), unmeasured);
      report(`with a key: ${title}`, keyed, "with none", plain);
    }
  },
  async () => ({
    keyed: await partwise(emptyFolder("speed/keyed"), {
      settings: [`partwise.encryption.key=${randomBytes(32).toString("base64")}`],
    }),
  }),
);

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
