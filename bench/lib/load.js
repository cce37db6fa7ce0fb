// The crash run's clients. Each notes what it is about to send, and then what the server acknowledged.
import assert from "node:assert/strict";
import { randomInt, randomUUID } from "node:crypto";
import { content, marked, TWINS } from "./marked.js";
import { filePond, idOf, numbered, tus } from "./resuming.js";
import { KIB, MIB, MULTIPART, multipart, sha256 } from "./tools.js";

/**
 * @typedef {object} Attempt
 * @property {string[]} hashes of its files, in order
 * @property {"sent" | "stored" | "deleting" | "deleted"} state
 * @property {string} [id]
 */

const KEPT = 40;

export class Load {
  /** @type {Map<string, Attempt>} by the tag that each upload has as a field */
  attempts = new Map();

  /** @type {Set<(url: string) => Promise<void>>} each sends the rest of a file that was begun */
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
      : Array.from({ length: randomInt(20, 60) }, () => marked(randomInt(30 * KIB)));
    const { tag, attempt } = this.#begin(files);
    const reply = await fetch(`${url}/api/uploads?tag=${tag}`, {
      method: "POST",
      headers: { "Content-Type": asJson ? "application/json" : MULTIPART },
      body: asJson
        ? JSON.stringify(files.map((file) => ({ base64_file: file.toString("base64") })))
        : new Uint8Array(multipart(files)),
    });
    assert.equal(reply.status, 201);
    this.#stored(attempt, idOf(reply));
    await reply.arrayBuffer();
  }

  /**
   * @param {string} url
   * @param {import("./resuming.js").Begin} begin
   */
  async inPieces(url, begin, added = 0) {
    const bytes = Buffer.concat([content(), marked(added), TWINS[0]]);
    const { tag, attempt } = this.#begin([bytes]);
    const finish = await begin(url, tag, bytes);
    const resume = async (/** @type {string} */ url) => {
      this.#stored(attempt, await finish(url));
      this.unfinished.delete(resume);
    };
    this.unfinished.add(resume);
    await resume(url);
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
   * Runs six clients on one node, and one more for each tree. Any wrong answer, and a broken connection before its kill, fails the run.
   * @param {string} url
   * @param {import("./tree.js").Tree[]} trees
   * @param {() => boolean} killed
   * @param {() => boolean} over
   */
  async run(url, trees, killed, over = killed) {
    const works = [
      () => this.post(url, false),
      () => this.post(url, true),
      () => this.inPieces(url, tus, randomInt(3) ? 0 : 2 * MIB),
      () => this.inPieces(url, randomInt(4) ? numbered : filePond),
      () => this.trim(url),
    ];
    const client = async (/** @type {() => Promise<void>} */ work) => {
      try {
        while (!over()) await work();
      } catch (error) {
        if (error instanceof assert.AssertionError || !killed()) throw error;
      }
    };
    await Promise.all([
      ...Array.from({ length: 6 }, () => client(() => works[randomInt(works.length)]())),
      ...trees.map((tree) => client(() => tree.change(url))),
    ]);
  }
}
