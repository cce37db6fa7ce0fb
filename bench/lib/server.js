// Starts and stops the servers under measurement. They listen on loopback only.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ROOT } from "./tools.js";

const JAR = process.env.BENCH_JAR ?? join(ROOT, "target/partwise.jar");

/** The credentials for the S3 store of cluster.js. */
export const AWS = ["-Daws.accessKeyId=bench", "-Daws.secretAccessKey=bench", "-Daws.disableEc2Metadata=true"];

/**
 * @typedef {object} Server
 * @property {string} url
 * @property {number} pid
 * @property {boolean} [isPartwise]
 * @property {number} startSeconds from the launch to the first reply
 * @property {(field: "VmRSS" | "VmHWM") => number} memory resident megabytes, now or at their highest
 * @property {(signal?: NodeJS.Signals) => Promise<void>} stop
 */

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (probe.address());
  await once(probe.close(), "close");
  return port;
}

/**
 * Starts a program and waits until it answers on the port.
 * @param {string[]} command
 * @param {number} port
 * @param {string} log the file that takes its output
 * @returns {Promise<Server>}
 */
export async function launch([program, ...args], port, log) {
  const began = performance.now();
  const output = openSync(log, "a");
  const child = spawn(program, args, { stdio: ["ignore", output, output], detached: true });
  closeSync(output);
  const ended = once(child, "exit");
  const pid = Number(child.pid);
  const kill = (/** @type {NodeJS.Signals | number} */ signal) => {
    if (child.exitCode === null && child.signalCode === null)
      process.kill(-pid, typeof signal === "string" ? signal : "SIGKILL");
  };
  process.on("exit", kill);
  const url = `http://127.0.0.1:${port}`;
  while (
    !(await fetch(`${url}/ready`).then(
      (reply) => reply.text().then(() => true),
      () => false,
    ))
  ) {
    if (child.exitCode !== null || performance.now() - began > 120_000)
      throw new Error(`${program} did not start: see ${log}`);
    await sleep(50);
  }
  return {
    url,
    pid,
    startSeconds: (performance.now() - began) / 1000,
    memory: (field) => Number(readFileSync(`/proc/${pid}/status`, "utf8").split(`${field}:`)[1].split("kB")[0]) / 1024,
    async stop(signal = "SIGKILL") {
      kill(signal);
      await ended;
      process.off("exit", kill);
    },
  };
}

/**
 * Starts target/partwise.jar, or BENCH_JAR, with its data and its log in the folder.
 * @param {string} folder
 * @param {{jvm?: string[], settings?: string[], wrapper?: string[], java?: string, jar?: string}} [options] the wrapper runs Java
 */
export async function partwise(
  folder,
  { jvm = ["-Xmx256m"], settings = [], wrapper = [], java = "java", jar = JAR } = {},
) {
  const port = await freePort();
  const flags = [`server.port=${port}`, `partwise.data-dir=${join(folder, "data")}`, ...settings].map(
    (flag) => `--${flag}`,
  );
  const extra = process.env.BENCH_JVM?.split(" ") ?? [];
  const server = await launch(
    [...wrapper, java, ...jvm, ...extra, "-jar", jar, ...flags],
    port,
    join(folder, "server.log"),
  );
  return { ...server, isPartwise: true };
}

/**
 * Starts one of the jar's commands. Its status is null if it was killed.
 * @param {string[]} words
 * @param {string[]} settings
 */
export function command(words, settings) {
  const jvm = ["-Xmx256m", ...AWS, ...(process.env.BENCH_JVM?.split(" ") ?? [])];
  const child = spawn("java", [...jvm, "-jar", JAR, ...words, ...settings.map((setting) => `--${setting}`)]);
  let output = "";
  [child.stdout, child.stderr].forEach((stream) => stream.on("data", (text) => (output += text)));
  return { child, ended: once(child, "close").then(([status]) => ({ status, output })) };
}

process.on("SIGINT", () => process.exit(130));
