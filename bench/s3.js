// Measures the S3 API beside those of minio, garage and weed (SeaweedFS) that are on the PATH: small objects, a large one, listings.
// usage: node bench/s3.js [--only partwise,minio] [--warm 20] [--seconds 2] [--mib 1024] [--objects 1000000] [--peer-objects 0] [--sync]
//        node bench/s3.js --complete [--mib 10240] [--only partwise]
// --complete times only the completing of a multipart upload, which needs twice its size on disk. --sync makes Garage sync.
// Only Partwise's catalog can be filled directly. A peer's long listing needs a PUT for each object, so it is left out without --peer-objects.
import assert from "node:assert/strict";
import { randomBytes, randomFillSync } from "node:crypto";
import { rmSync } from "node:fs";
import { parseArgs } from "node:util";
import { inParallel } from "./lib/objects.js";
import { createBucket, STORES, versionOf } from "./lib/stores.js";
import { emptyFolder, KIB, median, MIB, repeat, row, run, spread, sqlite } from "./lib/tools.js";

/** @typedef {import("./lib/objects.js").Bucket} Bucket */
/** @typedef {Record<string, string | number>} Figures by the names of their rows */

const { values } = parseArgs({
  options: {
    only: { type: "string" },
    warm: { type: "string", default: "20" },
    seconds: { type: "string", default: "2" },
    mib: { type: "string" },
    objects: { type: "string", default: "1000000" },
    "peer-objects": { type: "string", default: "0" },
    sync: { type: "boolean", default: false },
    complete: { type: "boolean", default: false },
  },
});
const ROUNDS = 3;
const CLIENTS = 16;
const SMALL = 4 * KIB;
const PART = 16 * MIB;
const SENDERS = 4;
const FEW = 1000;
const PAGE = 100;
const [WARM, SECONDS, MANY, PEER_MANY] = [values.warm, values.seconds, values.objects, values["peer-objects"]].map(
  Number,
);
const LARGE = Number(values.mib ?? (values.complete ? 10_240 : 1024)) * MIB;
assert.ok(WARM > 0 && SECONDS > 0, "--warm and --seconds take more than 0");
assert.ok(LARGE > 0 && LARGE % PART === 0, "--mib takes a multiple of 16");
assert.ok(MANY > FEW && MANY <= 1_000_000 && MANY % FEW === 0, "--objects takes 2000 to 1000000, in thousands");
assert.ok(
  PEER_MANY === 0 || (PEER_MANY > FEW && PEER_MANY % FEW === 0),
  "--peer-objects takes 2000 or more, in thousands",
);
const only = values.only?.toLowerCase().split(",");
const stores = STORES.filter(({ name }) => only?.includes(name.toLowerCase()) ?? true);
assert.ok(!only || only.length === stores.length, `--only takes some of ${STORES.map(({ name }) => name)}`);

/** @param {() => Promise<unknown>} work */
async function secondsOf(work) {
  const began = performance.now();
  await work();
  return (performance.now() - began) / 1000;
}

/** @type {(job: () => Promise<unknown>, warm: number) => Promise<string>} jobs a second, after that many seconds of them */
async function rate(job, warm) {
  await inParallel(CLIENTS, Infinity, job, warm);
  const rounds = await repeat(ROUNDS, async () => {
    let done = 0;
    const seconds = await secondsOf(async () => (done = await inParallel(CLIENTS, Infinity, job, SECONDS)));
    return done / seconds;
  });
  return spread(rounds);
}

/** @type {(bucket: Bucket, warm: number) => Promise<Figures>} each object has a key and content of its own */
async function small(bucket, warm) {
  let stored = 0;
  let read = 0;
  const keyOf = (/** @type {number} */ i) => `small/${i % 100}/${i}`;
  const put = () => bucket.send("PUT", keyOf(stored++), { body: randomBytes(SMALL) });
  const get = async () => {
    let size = 0;
    await bucket.send("GET", keyOf((read++ * 7919) % stored), { sink: (bytes) => (size += bytes.length) });
    assert.equal(size, SMALL);
  };
  return { "PUTs of 4 KiB a second": await rate(put, warm), "GETs of 4 KiB a second": await rate(get, warm / 2) };
}

const buffers = Array.from({ length: SENDERS }, () => randomBytes(PART));

/** @type {(bucket: Bucket, key: string, size: number) => ReturnType<Bucket["sendParts"]>} */
function sendParts(bucket, key, size) {
  const partOf = (/** @type {number} */ _, /** @type {number} */ sender) => {
    // Garage stores equal blocks of 1 MiB once, and Partwise equal files.
    for (let at = 0; at < PART; at += 256 * KIB) randomFillSync(buffers[sender], at, 16);
    return buffers[sender];
  };
  return bucket.sendParts(key, size / PART, partOf, SENDERS);
}

/** @type {(bucket: Bucket, key: string) => Promise<void>} */
async function readLarge(bucket, key) {
  let size = 0;
  await bucket.send("GET", key, { sink: (bytes) => (size += bytes.length) });
  assert.equal(size, LARGE);
}

/** @type {(bucket: Bucket) => Promise<Figures>} */
async function large(bucket) {
  await sendParts(bucket, "warm", Math.min(LARGE, 2 * SENDERS * PART)).then((complete) => complete());
  let count = 0;
  const uploads = await repeat(ROUNDS, async () => {
    // No round pays for what an earlier one left unsynced.
    await run(["sync"]);
    return secondsOf(async () => (await sendParts(bucket, `large-${++count}`, LARGE))());
  });
  await run(["sync"]);
  await readLarge(bucket, "large-1");
  const downloads = await repeat(ROUNDS, () => secondsOf(() => readLarge(bucket, "large-1")));
  return {
    [`Multipart upload of ${LARGE / MIB} MiB, s`]: spread(uploads),
    "Its download, s": spread(downloads),
  };
}

/** @type {(bucket: Bucket) => Promise<Figures>} */
async function completing(bucket) {
  const began = performance.now();
  const complete = await sendParts(bucket, "huge", LARGE);
  const sending = (performance.now() - began) / 1000;
  let silence = 0;
  const seconds = await secondsOf(async () => ({ silence } = await complete()));
  await readLarge(bucket, "huge");
  return {
    [`Sending the parts of ${LARGE / MIB} MiB, s`]: sending,
    "Completing, s": seconds,
    "Longest silence while completing, s": silence,
  };
}

// Of the listed objects, half are in one folder. The others are in pairs, each in a folder of its own.
const digits = (/** @type {number} */ i) => String(i).padStart(7, "0");
const listedKey = (/** @type {number} */ i) =>
  i % 2 ? `list/wide/${digits(i)}` : `list/nested/${digits(i - (i % 4))}/${digits(i)}`;

/** @type {(bucket: Bucket, from: number, to: number) => Promise<unknown>} */
const putListed = (bucket, from, to) =>
  inParallel(CLIENTS, to - from, (i) => bucket.send("PUT", listedKey(from + i), { body: Buffer.from("listed") }));

/**
 * Writes the rest of the listed objects straight into Partwise's catalog, as twins of one that came through the API.
 * SQL cannot make the server's sort keys, so a name stands in for its own.
 * @param {string} folder
 */
async function fillCatalog(folder) {
  const sql = (/** @type {string} */ statement) => sqlite(folder, statement);
  const idOf = async (/** @type {string} */ name) => BigInt(await sql(`select id from entries where name = '${name}'`));
  const [wide, nested, twin] = [await idOf("wide"), await idOf("nested"), await idOf(digits(1))];
  const before = BigInt(await sql("select max(id) from entries"));
  const numbers = `with recursive n (i) as (select ${FEW} union all select i + 1 from n where i < ${MANY - 1})`;
  const [folders, files] = [`${before} + i`, `${before} + ${MANY} + i`];
  /** @type {(id: string, parent: string, model: bigint) => string} */
  const insert = (id, parent, model) =>
    `${numbers} insert into entries (id, parent, is_file, received, name, folded, sort_key, created_at, last_version, kept)
     select ${id}, ${parent}, e.is_file, e.received, printf('%07d', i), printf('%07d', i), printf('%07d', i), e.created_at, e.last_version, e.kept
     from n cross join entries e where e.id = ${model}`;
  await sql(`${insert(folders, String(nested), nested)} and i % 4 = 0`);
  await sql(insert(files, `case i % 2 when 1 then ${wide} else ${folders} - i % 4 end`, twin));
  await sql(`insert into files (id, upload_seq, owner, entry, sent_path, content_type, size, sha256)
    select 'filler' || e.name, f.upload_seq, f.owner, e.id, e.name, f.content_type, f.size, f.sha256
    from files f cross join entries e where f.entry = ${twin} and e.id > ${before} and e.is_file = 1 order by e.id`);
  await sql(`insert into s3_objects (file_id, etag, headers)
    select f.id, o.etag, o.headers from s3_objects o cross join files f
    where o.file_id = (select id from files where entry = ${twin}) and f.entry > ${before}`);
  await sql("update trees set last_id = (select max(id) from entries)");
  // Nothing searches for them, and the server must not index them while it is measured.
  await sql("update search_progress set seq = (select max(seq) from files)");
}

/** @type {(bucket: Bucket, count: number, warm: number) => Promise<Figures>} a deep page follows half of the keys */
async function listings(bucket, count, warm) {
  /** @type {[string, Record<string, string>, string, string][]} */
  const kinds = [
    ["flat in one folder", { prefix: "list/wide/" }, listedKey(count / 2 + 1), "<Contents>"],
    ["flat across folders", { prefix: "list/nested/" }, listedKey(count / 2), "<Contents>"],
    ["with a delimiter", { prefix: "list/nested/", delimiter: "/" }, listedKey(count / 2), "<CommonPrefixes>"],
  ];
  const pages = kinds.flatMap(([name, parameters, middle, element]) => [
    { name: `${name}, at the start`, parameters, element },
    { name: `${name}, deep`, parameters: { ...parameters, "start-after": middle }, element },
  ]);
  /** @type {Figures} */
  const figures = {};
  for (const seconds of [warm, SECONDS]) {
    // The first pass warms up, and the second replaces its figures.
    for (const { name, parameters, element } of pages) {
      const query = { ...parameters, "list-type": "2", "max-keys": String(PAGE) };
      /** @type {number[]} */
      const times = [];
      const list = async () => {
        const began = performance.now();
        const { text } = await bucket.send("GET", "", { query });
        times.push(performance.now() - began);
        assert.equal(text.split(element).length - 1, PAGE, `${name}: ${text.slice(0, 500)}`);
      };
      await inParallel(1, Infinity, list, seconds / pages.length);
      figures[`Page of ${PAGE} among ${count.toLocaleString("en")}, ${name}, ms`] = median(times);
    }
  }
  return figures;
}

/** @type {(bucket: Bucket, catalog?: string) => Promise<Figures>} the catalog is the folder of a Partwise */
async function measure(bucket, catalog) {
  // The peers have no compiler to warm up.
  const warm = catalog ? WARM : WARM / 10;
  await putListed(bucket, 0, FEW);
  const few = await listings(bucket, FEW, warm / 2);
  const figures = { ...(await small(bucket, warm)), ...(await large(bucket)), ...few };
  if (catalog) await fillCatalog(catalog);
  else if (PEER_MANY) await putListed(bucket, FEW, PEER_MANY);
  else return figures;
  await run(["sync"]);
  return { ...figures, ...(await listings(bucket, catalog ? MANY : PEER_MANY, warm / 10)) };
}

/** @type {Figures[]} */
const columns = [];
for (const store of stores) {
  console.error(`Measuring ${store.name}`);
  const folder = emptyFolder("s3");
  const server = await store.start(folder, values.sync);
  const bucket = await createBucket(server);
  const figures = await (values.complete
    ? completing(bucket)
    : measure(bucket, server.isPartwise ? folder : undefined));
  columns.push({
    Version: await versionOf(store),
    "Syncs before it answers": store.syncs(values.sync),
    "Requests retried after a 5xx": String(bucket.retries),
    ...figures,
  });
  bucket.close();
  await server.stop();
  rmSync(folder, { recursive: true });
}

row("", ...stores.map(({ name }) => name));
row("---", ...stores.map(() => "---"));
for (const name of new Set(columns.flatMap(Object.keys))) row(name, ...columns.map((figures) => figures[name] ?? ""));
