// Starts Partwise's S3 API and the object stores that it is compared with. Each is one node on loopback, with an empty bucket.
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ACCESS_KEY, Bucket, REGION, SECRET_KEY } from "./objects.js";
import { freePort, launch, partwise } from "./server.js";
import { run } from "./tools.js";

/** @typedef {import("./server.js").Server} Server */

/**
 * @typedef {object} Store
 * @property {string} name
 * @property {string} program
 * @property {string[]} [version] the arguments that print it
 * @property {(sync: boolean) => string} syncs whether it syncs before it answers
 * @property {(folder: string, sync: boolean) => Promise<Server>} start its URL is that of the S3 API
 */

/** @param {number} count */
async function freePorts(count) {
  const ports = new Set();
  while (ports.size < count) ports.add(await freePort());
  return [...ports];
}

/** @type {Store["start"]} */
async function startPartwise(folder) {
  const port = await freePort();
  const settings = [`port=${port}`, `access-key=${ACCESS_KEY}`, `secret-key=${SECRET_KEY}`];
  const server = await partwise(folder, { settings: settings.map((setting) => `partwise.s3-api.${setting}`) });
  return { ...server, url: `http://127.0.0.1:${port}` };
}

/** @type {Store["start"]} */
async function startMinio(folder) {
  const port = await freePort();
  const environment = [`ROOT_USER=${ACCESS_KEY}`, `ROOT_PASSWORD=${SECRET_KEY}`, "BROWSER=off", "UPDATE=off"];
  const flags = ["--address", `127.0.0.1:${port}`, "--certs-dir", join(folder, "certs"), join(folder, "data")];
  const command = ["env", ...environment.map((setting) => `MINIO_${setting}`), "minio", "server", ...flags];
  return launch(command, port, join(folder, "server.log"));
}

/** @type {Store["start"]} */
async function startGarage(folder, sync) {
  const [port, rpc] = await freePorts(2);
  const file = join(folder, "garage.toml");
  writeFileSync(
    file,
    `metadata_dir = "${join(folder, "meta")}"
     data_dir = "${join(folder, "data")}"
     metadata_fsync = ${sync}
     data_fsync = ${sync}
     replication_factor = 1
     rpc_bind_addr = "127.0.0.1:${rpc}"
     rpc_public_addr = "127.0.0.1:${rpc}"
     rpc_secret = "${SECRET_KEY}"
     [s3_api]
     s3_region = "${REGION}"
     api_bind_addr = "127.0.0.1:${port}"`,
  );
  const server = await launch(["garage", "-c", file, "server"], port, join(folder, "server.log"));
  const garage = (/** @type {string[]} */ ...args) => run(["garage", "-c", file, ...args]);
  await garage("layout", "assign", "-z", "one", "-c", "1T", (await garage("node", "id", "-q")).split("@")[0]);
  await garage("layout", "apply", "--version", "1");
  await garage("key", "import", "--yes", ACCESS_KEY, SECRET_KEY);
  await garage("key", "allow", "--create-bucket", ACCESS_KEY);
  return server;
}

/** @type {Store["start"]} */
async function startSeaweed(folder) {
  const services = ["s3", "master", "volume", "filer"];
  const ports = await freePorts(2 * services.length);
  const identity = {
    name: "bench",
    credentials: [{ accessKey: ACCESS_KEY, secretKey: SECRET_KEY }],
    actions: ["Admin"],
  };
  writeFileSync(join(folder, "s3.json"), JSON.stringify({ identities: [identity] }));
  mkdirSync(join(folder, "data"));
  const flags = [
    `-dir=${join(folder, "data")}`,
    "-ip=127.0.0.1",
    "-master.telemetry=false",
    "-volume.max=100",
    "-s3",
    `-s3.config=${join(folder, "s3.json")}`,
    "-s3.port.iceberg=0",
    `-s3.localSocket=${join(folder, "s3.sock")}`,
    `-filer.localSocket=${join(folder, "filer.sock")}`,
    ...services.flatMap((name, i) => [`-${name}.port=${ports[2 * i]}`, `-${name}.port.grpc=${ports[2 * i + 1]}`]),
  ];
  return launch(["weed", `-logdir=${folder}`, "server", ...flags], ports[0], join(folder, "server.log"));
}

/** @type {Store[]} */
const ALL = [
  { name: "Partwise", program: "java", syncs: () => "yes", start: startPartwise },
  { name: "MinIO", program: "minio", version: ["--version"], syncs: () => "yes", start: startMinio },
  {
    name: "Garage",
    program: "garage",
    version: ["--version"],
    syncs: (sync) => (sync ? "yes, as set here" : "no, by default"),
    start: startGarage,
  },
  { name: "SeaweedFS", program: "weed", version: ["version"], syncs: () => "no, by default", start: startSeaweed },
];

/** Those whose programs are on the PATH. */
export const STORES = ALL.filter(({ program }) =>
  String(process.env.PATH)
    .split(delimiter)
    .some((folder) => existsSync(join(folder, program))),
);

/** @param {Store} store */
export async function versionOf({ program, version }) {
  return version
    ? ((await run([program, ...version])).match(/RELEASE\S+|git:\S+|\d+\.\d+[\d.]*/)?.[0] ?? "unknown")
    : "";
}

/**
 * Creates the bucket. A store answers a while before it can write.
 * @param {Server} server
 */
export async function createBucket(server) {
  const bucket = new Bucket(server.url);
  for (let triesLeft = 100; ; triesLeft--) {
    try {
      await bucket.send("HEAD", "").catch(() => bucket.send("PUT", ""));
      await bucket.send("PUT", "ready", { body: Buffer.from("ready") });
      await bucket.send("DELETE", "ready");
      bucket.retries = 0;
      return bucket;
    } catch (failure) {
      if (!triesLeft) throw failure;
      await sleep(200);
    }
  }
}
