// Many slow uploads at once, with a visitor asking for the front page meanwhile.
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, readdirSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { partwise } from "./server.js";
import { KIB, MULTIPART, emptyFolder, median, multipart, sha256 } from "./tools.js";

const PIECES = 20;

/**
 * Sends 512 KiB in a piece a second, and resolves to whether it was stored as it was sent.
 * @param {string} url
 * @param {number} delay
 */
async function trickle(url, delay) {
  await sleep(delay);
  const content = randomBytes(512 * KIB);
  const body = multipart([content]);
  const upload = request(`${url}/api/uploads`, {
    method: "POST",
    agent: false,
    headers: { "Content-Type": MULTIPART, "Content-Length": body.length },
  });
  const stored = once(upload, "response")
    .then(([reply]) => json(reply))
    .then((reply) => /** @type {{files: {sha256: string}[]}} */ (reply).files[0].sha256 === sha256(content))
    .catch(() => false);
  const piece = Math.ceil(body.length / PIECES);
  for (let at = 0; at < body.length; at += piece) {
    upload.write(body.subarray(at, at + piece));
    await sleep(1000);
  }
  upload.end();
  return stored;
}

/**
 * @param {string} url
 * @param {number} count
 */
async function slowUploads(url, count) {
  const page = async () => {
    const began = performance.now();
    const reply = await fetch(`${url}/`, { signal: AbortSignal.timeout(30_000) });
    if (!(await reply.text()).includes("Upload files")) throw new Error(`The front page answered ${reply.status}`);
    return performance.now() - began;
  };
  await page();
  let over = false;
  const all = Promise.all(Array.from({ length: count }, (_, i) => trickle(url, i))).finally(() => (over = true));
  const waits = [];
  while (!over) {
    waits.push(await page());
    await sleep(100);
  }
  return { finished: (await all).filter(Boolean).length, waits };
}

/** On each Java that is installed. */
export async function measureSlowUploads() {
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
