// The crash run's clients. Each notes what it is about to send, and then what the server acknowledged.
import assert from "node:assert/strict";
import { randomInt, randomUUID } from "node:crypto";
import { content, marked, TWINS } from "./marked.js";
import { filePond, idOf, numbered, tus } from "./resuming.js";
import { KIB, MIB, MULTIPART, multipart, sha256 } from "./tools.js";

/**
 * @typedef {object} Attempt
 * @property {string[]} hashes of its files, in order
 * @property {"sent" | "stored" | "trashing" | "trashed" | "restoring" | "erasing" | "deleting" | "deleted"} state
 *   deleting skips the trash, and erasing takes it out of the trash for good
 * @property {string} [id]
 * @property {string} [item] its id in the trash
 * @property {boolean} [wasTrashed]
 * @property {boolean} [wasRestored]
 */

const KEPT = 40;
const KEPT_IN_TRASH = 10;

/**
 * @param {string} url
 * @param {string} item
 */
async function restore(url, item) {
  const reply = await fetch(`${url}/api/trash/${item}/restore`, { method: "POST" });
  assert.equal(reply.status, 200, await reply.text());
}

export class Load {
  /** @type {Map<string, Attempt>} by the tag that each upload has as a field */
  attempts = new Map();

  /** @type {Set<(url: string) => Promise<void>>} each sends the rest of a file that was begun */
  unfinished = new Set();

  acknowledged = 0;

  restores = 0;

  /** @param {Attempt["state"][]} states */
  inState(...states) {
    return [...this.attempts.values()].filter(({ state }) => states.includes(state));
  }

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
      const stored = this.inState("stored");
      if (stored.length <= (first ? 0 : KEPT)) break;
      const attempt = stored[randomInt(stored.length)];
      const permanent = randomInt(2) === 0;
      attempt.state = permanent ? "deleting" : "trashing";
      const reply = await fetch(`${url}/api/uploads/${attempt.id}?permanent=${permanent}`, { method: "DELETE" });
      assert.equal(reply.status, 204);
      if (permanent) attempt.state = "deleted";
      else Object.assign(attempt, { state: "trashed", wasTrashed: true, item: reply.headers.get("Partwise-Trash") });
    }
    while (this.inState("trashed").length > KEPT_IN_TRASH) await this.leaveTrash(url, true);
  }

  /**
   * Restores or erases one upload, if the trash has any.
   * @param {string} url
   * @param {boolean} erase
   */
  async leaveTrash(url, erase) {
    const trashed = this.inState("trashed");
    if (!trashed.length) return;
    const attempt = trashed[randomInt(trashed.length)];
    attempt.state = erase ? "erasing" : "restoring";
    if (erase) {
      assert.equal((await fetch(`${url}/api/trash/${attempt.item}`, { method: "DELETE" })).status, 204);
      attempt.state = "deleted";
    } else {
      await restore(url, String(attempt.item));
      Object.assign(attempt, { state: "stored", wasRestored: true });
      this.restores++;
    }
  }

  /**
   * Checks the trash, and decides what became of each request to it that was cut off.
   * @param {string} url
   * @param {string[]} items the ids of the trash's items, without those of the trees and buckets
   * @param {Set<string>} listed the ids of the uploads
   */
  async checkTrash(url, items, listed) {
    const unknown = new Set(items);
    for (const attempt of this.inState("trashed", "restoring", "erasing")) {
      const { id, item, state } = attempt;
      const inTrash = unknown.delete(String(item));
      assert.ok(inTrash || state !== "trashed", `${id} was put in the trash and is not there`);
      assert.equal(listed.has(String(id)), !inTrash && state === "restoring", `Whether ${id} is listed when ${state}`);
      if (inTrash) attempt.state = "trashed";
      else Object.assign(attempt, state === "erasing" ? { state: "deleted" } : { state: "stored", wasRestored: true });
    }
    // Only a reply says which item an upload became. Those without one are restored, and must then be listed whole.
    const gone = this.inState("trashing").filter(({ id }) => !listed.has(String(id)));
    assert.equal(unknown.size, gone.length, "The trash has other uploads than those that left the list");
    for (const item of unknown) await restore(url, item);
    for (const attempt of gone) Object.assign(attempt, { wasTrashed: true, wasRestored: true });
    for (const attempt of this.inState("trashing")) attempt.state = "stored";
  }

  /**
   * Runs six clients on one node, and one more for each tree or bucket. Any wrong answer, and a broken connection before its kill, fails the run.
   * @param {string} url
   * @param {{change: (url: string) => Promise<void>}[]} trees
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
      () => this.leaveTrash(url, randomInt(3) === 0),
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
