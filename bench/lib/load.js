// The crash run's clients. Each notes what it is about to send, and then what the server acknowledged.
import assert from "node:assert/strict";
import { randomBytes, randomInt, randomUUID } from "node:crypto";
import { KIB, MIB, MULTIPART, multipart, sha256 } from "./tools.js";

/**
 * @typedef {object} Attempt
 * @property {string[]} hashes of its files, in order
 * @property {"sent" | "stored" | "deleting" | "deleted"} state
 * @property {string} [id]
 */

/** @typedef {{path: string, content: Buffer, offset: number, attempt: Attempt}} Resumable */

const TUS = { "Tus-Resumable": "1.0.0" };
const TWINS = [randomBytes(100), randomBytes(200 * KIB)];
const KEPT = 40;

function content() {
  return randomInt(4) ? randomBytes(randomInt([100, 20 * KIB, 2 * MIB][randomInt(3)])) : TWINS[randomInt(TWINS.length)];
}

export class Load {
  /** @type {Map<string, Attempt>} by the tag that each upload has as a field */
  attempts = new Map();

  /** @type {Set<Resumable>} */
  unfinished = new Set();

  acknowledged = 0;

  /** @param {Buffer[]} files */
  #begin(files) {
    const tag = randomUUID();
    /** @type {Attempt} */
    const attempt = { hashes: files.map(sha256), state: "sent" };
    this.attempts.set(tag, attempt);
    return { tag, attempt };
  }

  /**
   * @param {Attempt} attempt
   * @param {string} id
   */
  #stored(attempt, id) {
    Object.assign(attempt, { state: "stored", id });
    this.acknowledged++;
  }

  /**
   * @param {string} url
   * @param {boolean} asJson
   */
  async post(url, asJson) {
    const files = randomInt(10)
      ? Array.from({ length: randomInt(1, 5) }, content)
      : Array.from({ length: randomInt(20, 60) }, () => randomBytes(randomInt(30 * KIB)));
    const { tag, attempt } = this.#begin(files);
    const reply = await fetch(`${url}/api/uploads?tag=${tag}`, {
      method: "POST",
      headers: { "Content-Type": asJson ? "application/json" : MULTIPART },
      body: asJson
        ? JSON.stringify(files.map((file) => ({ base64_file: file.toString("base64") })))
        : new Uint8Array(multipart(files)),
    });
    assert.equal(reply.status, 201);
    this.#stored(attempt, String(reply.headers.get("Location")).replace(/.*\//, ""));
    await reply.arrayBuffer();
  }

  /** @param {string} url */
  async tus(url) {
    const bytes = Buffer.concat([content(), TWINS[0]]);
    const { tag, attempt } = this.#begin([bytes]);
    const reply = await fetch(`${url}/api/tus/`, {
      method: "POST",
      headers: { ...TUS, "Upload-Length": String(bytes.length), "Upload-Metadata": `tag ${btoa(tag)}` },
    });
    assert.equal(reply.status, 201);
    const resumable = {
      path: new URL(String(reply.headers.get("Location"))).pathname,
      content: bytes,
      offset: 0,
      attempt,
    };
    this.unfinished.add(resumable);
    await this.resume(url, resumable);
  }

  /**
   * @param {string} url
   * @param {Resumable} resumable
   */
  async resume(url, resumable) {
    let reply = await fetch(url + resumable.path, { method: "HEAD", headers: TUS });
    for (;;) {
      const offset = Number(reply.headers.get("Upload-Offset"));
      assert.ok(
        reply.ok && offset >= resumable.offset,
        `A reported offset was lost: ${reply.status}, ${offset} after ${resumable.offset}`,
      );
      resumable.offset = offset;
      if (offset === resumable.content.length) break;
      reply = await fetch(url + resumable.path, {
        method: "PATCH",
        headers: { ...TUS, "Upload-Offset": String(offset), "Content-Type": "application/offset+octet-stream" },
        body: new Uint8Array(resumable.content.subarray(offset, offset + randomInt(1, 400 * KIB))),
      });
    }
    this.unfinished.delete(resumable);
    this.#stored(resumable.attempt, String(reply.headers.get("Partwise-Upload")));
  }

  /**
   * Deletes at random, and so much that the store stays small enough to check whole.
   * @param {string} url
   */
  async trim(url) {
    for (let first = true; ; first = false) {
      const stored = [...this.attempts.values()].filter(({ state }) => state === "stored");
      if (stored.length <= (first ? 0 : KEPT)) return;
      const attempt = stored[randomInt(stored.length)];
      attempt.state = "deleting";
      assert.equal((await fetch(`${url}/api/uploads/${attempt.id}`, { method: "DELETE" })).status, 204);
      attempt.state = "deleted";
    }
  }

  /**
   * Runs six clients on one node. Any wrong answer, and a broken connection before its kill, fails the run.
   * @param {string} url
   * @param {() => boolean} killed
   * @param {() => boolean} over
   */
  async run(url, killed, over = killed) {
    const works = [() => this.post(url, false), () => this.post(url, true), () => this.tus(url), () => this.trim(url)];
    const client = async () => {
      try {
        while (!over()) await works[randomInt(works.length)]();
      } catch (error) {
        if (error instanceof assert.AssertionError || !killed()) throw error;
      }
    };
    await Promise.all(Array.from({ length: 6 }, client));
  }
}
