// What the measurements share: running programs, making content, and summing up.
import { spawn } from "node:child_process";
import { createCipheriv, createHash, randomBytes } from "node:crypto";
import { once } from "node:events";
import { closeSync, fsyncSync, mkdirSync, openSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const KIB = 1024;
export const MIB = 1024 * KIB;
export const GIB = 1024 * MIB;
export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * An empty folder under bench/work.
 * @param {string} name
 */
export function emptyFolder(name) {
  const folder = join(ROOT, "bench/work", name);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return folder;
}

/**
 * Runs a program to its end and returns its output. Throws if it fails.
 * @param {string[]} command
 * @param {string} [cwd]
 */
export async function run([program, ...args], cwd) {
  const child = spawn(program, args, { cwd, stdio: ["ignore", "pipe", "pipe"] });
  let output = "";
  let errors = "";
  child.stdout.setEncoding("utf8").on("data", (text) => (output += text));
  child.stderr.setEncoding("utf8").on("data", (text) => (errors += text));
  const [status] = await once(child, "close");
  if (status !== 0) throw new Error(`${program} failed with ${status}: ${errors}${output.slice(-2000)}`);
  return output;
}

const SQLITE =
  "import sqlite3, sys; db = sqlite3.connect(sys.argv[1], 60, isolation_level=None); print(*(db.execute(sys.argv[2]).fetchone() or []))";

/**
 * Runs a statement on the SQLite catalog of the server in the folder, and returns the first row.
 * @param {string} folder
 * @param {string} statement
 */
export const sqlite = (folder, statement) => run(["python3", "-c", SQLITE, join(folder, "data/catalog.db"), statement]);

/**
 * Runs curl, failing on an HTTP error. Returns the reply and curl's own clock.
 * @param {string[]} args
 */
export async function curl(...args) {
  const output = await run(["curl", "-sS", "--fail-with-body", "-w", "\n%{time_total}", ...args]);
  const cut = output.lastIndexOf("\n");
  return { text: output.slice(0, cut), seconds: Number(output.slice(cut)) };
}

/**
 * Writes a file of fresh random bytes and returns their SHA-256. It is synced, so that no measurement pays for it.
 * @param {string} path
 * @param {number} size
 * @param {{before?: string, after?: string, encode?: (block: Buffer) => Buffer}} [wrapping] blocks are multiples of 3
 */
export function randomFile(path, size, { before = "", after = "", encode = (block) => block } = {}) {
  const cipher = createCipheriv("aes-128-ctr", randomBytes(16), randomBytes(16));
  const hash = createHash("sha256");
  const zeros = Buffer.alloc(Math.min(size, 3 * MIB));
  const file = openSync(path, "w");
  writeSync(file, before);
  for (let left = size; left > 0; left -= zeros.length) {
    const block = cipher.update(zeros.subarray(0, Math.min(left, zeros.length)));
    hash.update(block);
    writeSync(file, encode(block));
  }
  writeSync(file, after);
  fsyncSync(file);
  closeSync(file);
  return hash.digest("hex");
}

/** For {@link randomFile}: the content as one file of a JSON body. */
export const AS_JSON = {
  before: '{"filename":"a.bin","base64_file":"',
  after: '"}',
  encode: (/** @type {Buffer} */ block) => Buffer.from(block.toString("base64"), "latin1"),
};

export const BOUNDARY = "------------------------d74496d66958873e";
export const MULTIPART = `multipart/form-data; boundary=${BOUNDARY}`;

/**
 * @param {Buffer[]} files
 * @param {(index: number) => string} [pathOf]
 */
export function multipart(files, pathOf = (index) => `${index}.bin`) {
  const parts = files.flatMap((content, i) => [
    Buffer.from(
      `--${BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="${pathOf(i)}"\r\nContent-Type: application/octet-stream\r\n\r\n`,
    ),
    content,
    Buffer.from("\r\n"),
  ]);
  return Buffer.concat([...parts, Buffer.from(`--${BOUNDARY}--\r\n`)]);
}

/** @param {string} url */
export async function download(url) {
  const reply = await fetch(url);
  if (!reply.ok) throw new Error(`${url} got ${reply.status} ${await reply.text()}`);
  return new Uint8Array(await reply.arrayBuffer());
}

/**
 * Every item of a list of the API.
 * @param {string} url
 * @param {string} member the one that holds a page's items
 */
export async function listAll(url, member) {
  const items = [];
  for (let cursor = ""; ;) {
    const page = JSON.parse(Buffer.from(await download(`${url}?limit=1000${cursor}`)).toString());
    items.push(...page[member]);
    if (!page.next) return items;
    cursor = `&cursor=${page.next}`;
  }
}

/** @param {Uint8Array} bytes */
export function sha256(bytes) {
  return createHash("sha256").update(bytes).digest("hex");
}

/**
 * Measures several times, one after the other.
 * @param {number} times
 * @param {() => Promise<number>} measure
 */
export async function repeat(times, measure) {
  const results = [];
  while (results.length < times) results.push(await measure());
  return results;
}

/** @param {number[]} values */
export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * A figure with the lowest and the highest of its rounds.
 * @param {number[]} values
 * @param {number} [middle]
 */
export function spread(values, middle = median(values)) {
  const [shown, least, most] = [middle, Math.min(...values), Math.max(...values)].map((value) =>
    value.toFixed(middle < 100 ? 2 : 0),
  );
  return `${shown} (${least} to ${most})`;
}

/**
 * Prints one line of a Markdown table.
 * @param {(string | number)[]} cells
 */
export function row(...cells) {
  const shown = cells.map((cell) => (typeof cell === "string" ? cell : cell.toFixed(cell < 100 ? 2 : 0)));
  console.log(`| ${shown.join(" | ")} |`);
}
