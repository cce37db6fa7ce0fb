// Large requests in a 128 MB heap with 1,024 file handles, each at a tenth of its size and whole. Needs 25 GB of disk.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { partwise } from "./lib/server.js";
import {
  AS_JSON,
  BOUNDARY,
  GIB,
  KIB,
  MULTIPART,
  curl,
  emptyFolder,
  multipart,
  randomFile,
  row,
  run,
  sha256,
} from "./lib/tools.js";

const folder = emptyFolder("large");
const input = join(folder, "input");
const server = await partwise(folder, {
  jvm: ["-Xmx128m"],
  wrapper: ["sh", "-c", 'ulimit -n 1024 && exec "$@"', "sh"],
});

/**
 * Stores the input, checks the last file's hash and its last bytes, deletes it, and returns the seconds to store it.
 * @param {string} hash
 * @param {string[]} how
 */
async function store(hash, ...how) {
  const { text, seconds } = await curl(...how, `${server.url}/api/uploads`);
  const upload = JSON.parse(text);
  const file = upload.files.at(-1);
  assert.equal(file.sha256, hash);
  const tail = await fetch(file.url, { headers: { Range: "bytes=-100" } });
  assert.equal(tail.headers.get("Content-Range"), `bytes ${file.size - 100}-${file.size - 1}/${file.size}`);
  assert.equal((await tail.arrayBuffer()).byteLength, 100);
  if (file.size > 4 * GIB)
    assert.match(await run(["sh", "-c", 'curl -sf "$0" | openssl sha256', file.url]), new RegExp(hash));
  await curl("-X", "DELETE", `${server.url}/api/uploads/${upload.id}?permanent=true`);
  return seconds;
}

/** @param {string} type */
const posting = (type) => ["-X", "POST", "-T", input, "-H", `Content-Type: ${type}`];

/**
 * A multipart file that is one piece of text over and over.
 * @param {string} piece
 * @returns {(size: number) => Promise<number>}
 */
const repeating = (piece) => (size) => {
  const content = Buffer.alloc(size, piece);
  writeFileSync(input, multipart([content]), { flush: true });
  return store(sha256(content), ...posting(MULTIPART));
};

/** @type {[string, number, (size: number) => Promise<number>][]} */
const cases = [
  ["10 GiB multipart file", 10 * GIB, (size) => store(randomFile(input, size), "-F", `file=@${input}`)],
  ["1 GiB as base64 JSON", GIB, (size) => store(randomFile(input, size, AS_JSON), ...posting("application/json"))],
  [
    "1 GiB urlencoded",
    GIB,
    (size) => {
      const encode = (/** @type {Buffer} */ block) => Buffer.from(encodeURIComponent(block.toString("base64")));
      return store(
        randomFile(input, size, { before: "base64_file=", encode }),
        ...posting("application/x-www-form-urlencoded"),
      );
    },
  ],
  [
    "1 GiB through `/api/list`",
    GIB,
    async (size) => {
      const hash = randomFile(input, size);
      const reply = join(folder, "reply");
      const { seconds } = await curl("-F", `file=@${input}`, "-o", reply, `${server.url}/api/list`);
      const decode = `tr '"' '\\n' <"$0" | tail -n 2 | head -n 1 | base64 -d | openssl sha256`;
      assert.match(await run(["sh", "-c", decode, reply]), new RegExp(hash));
      rmSync(reply);
      return seconds;
    },
  ],
  [
    "10,000 files of 4 KiB",
    10_000,
    (count) => {
      const files = Array.from({ length: count }, () => randomBytes(4 * KIB));
      writeFileSync(input, multipart(files));
      return store(sha256(files[count - 1]), ...posting(MULTIPART));
    },
  ],
  ["1 GiB of line ends", GIB, repeating("\r\n")],
  ["1 GiB of dashes", GIB, repeating("-")],
  ["1 GiB of near-delimiters", GIB, repeating(`\r\n--${BOUNDARY.slice(0, -2)}x${BOUNDARY.at(-1)}`)],
];

row("Request", "A tenth, seconds", "Whole, seconds", "Ratio");
row("---", "---", "---", "---");
for (const [name, size, measure] of cases) {
  await measure(Math.min(Math.round(size / 10), Math.round(GIB / 10)));
  const tenth = await measure(Math.round(size / 10));
  const whole = await measure(size);
  row(name, tenth, whole, whole / tenth);
}
console.log(`\nHighest resident memory: ${server.memory("VmHWM").toFixed(0)} MB`);
await server.stop();
rmSync(folder, { recursive: true });
