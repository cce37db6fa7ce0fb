// The crash run's client for the S3 API. It changes a bucket of its own, one object at a time, and keeps a model of it.
import assert from "node:assert/strict";
import { randomInt, randomUUID } from "node:crypto";
import { content } from "./marked.js";
import { s3, texts } from "./s3.js";
import { sha256 } from "./tools.js";

const KEYS = ["a", "b", "a/b", "d/e/f", "d/g"];

/**
 * @param {number} status
 * @param {Parameters<typeof s3>} request
 */
async function expect(status, ...request) {
  const reply = await s3(...request);
  assert.equal(reply.status, status, `${request[0]} ${request[1]}: ${reply.body.subarray(0, 500)}`);
  return reply;
}

export class Bucket {
  #name = `bucket-${randomUUID()}`;

  /** @type {Map<string, string>} each key with its hash, as acknowledged */
  #model = new Map();

  /** How many objects were replaced or deleted since the last check. */
  #trashed = 0;

  #created = false;

  #urls;

  /**
   * Sent, and not answered. A delete has no hash. A multipart upload has a way to finish once its part is acknowledged.
   * @type {{key: string, hash?: string, finish?: (url: string) => Promise<void>} | undefined}
   */
  pending;

  acknowledged = 0;

  /** @param {Map<string, string>} urls the S3 API's URL by that of its node */
  constructor(urls) {
    this.#urls = urls;
  }

  get hashes() {
    return [...this.#model.values()];
  }

  /** @param {import("./tree.js").Item} item */
  owns(item) {
    return item.path.startsWith(`${this.#name}/`);
  }

  /** @param {string} node */
  #at(node) {
    return `${this.#urls.get(node)}/${this.#name}`;
  }

  /** @param {{key: string, hash?: string}} change */
  #apply({ key, hash }) {
    if (this.#model.delete(key)) this.#trashed++;
    if (hash) this.#model.set(key, hash);
    this.pending = undefined;
  }

  /** @param {string} node */
  async change(node) {
    const key = KEYS[randomInt(KEYS.length)];
    const bytes = randomInt(4) ? content() : undefined;
    const url = `${this.#at(node)}/${key}`;
    /** @type {NonNullable<Bucket["pending"]>} */
    const change = { key, hash: bytes && sha256(bytes) };
    this.pending = change;
    if (!bytes) await expect(204, "DELETE", url);
    else if (randomInt(2)) await expect(200, "PUT", url, bytes);
    else {
      const query = `?uploadId=${texts(await expect(200, "POST", `${url}?uploads`), "UploadId")}`;
      await expect(200, "PUT", `${url}${query}&partNumber=1`, content());
      const { etag } = await expect(200, "PUT", `${url}${query}&partNumber=1`, bytes);
      const list = `<CompleteMultipartUpload><Part><PartNumber>1</PartNumber><ETag>${etag}</ETag></Part></CompleteMultipartUpload>`;
      change.finish = async (node) => {
        const reply = await expect(200, "POST", `${this.#at(node)}/${key}${query}`, Buffer.from(list));
        assert.equal(texts(reply, "ETag").length, 1, reply.body.toString());
      };
      await change.finish(node);
    }
    this.#apply(change);
    this.acknowledged++;
  }

  /**
   * Completes an upload whose part was acknowledged, and aborts any other. It has to run before the trash is listed.
   * @param {string} node
   */
  async resume(node) {
    const url = this.#at(node);
    if (!this.#created) await expect(200, "PUT", url);
    this.#created = true;
    if (this.pending?.finish) {
      await this.pending.finish(node);
      this.#apply(this.pending);
    }
    const unfinished = await expect(200, "GET", `${url}?uploads`);
    for (const id of texts(unfinished, "UploadId")) {
      assert.ok(this.pending, `${id} was completed and is unfinished again`);
      await expect(204, "DELETE", `${url}/${this.pending.key}?uploadId=${id}`);
    }
  }

  /**
   * Checks that the bucket is as acknowledged, with all or nothing of a change that was cut off. Then it empties its trash.
   * @param {string} node
   * @param {import("./tree.js").Item[]} trash
   */
  async check(node, trash) {
    const url = this.#at(node);
    const found = new Map();
    for (const key of texts(await expect(200, "GET", `${url}?list-type=2`), "Key")) {
      found.set(key, sha256((await expect(200, "GET", `${url}/${key}`)).body));
    }
    const items = trash.filter((item) => this.owns(item));
    const { pending } = this;
    if (pending && (items.length > this.#trashed || found.has(pending.key) !== this.#model.has(pending.key))) {
      this.#apply(pending);
    }
    this.pending = undefined;
    assert.deepEqual(found, this.#model, "The bucket has other objects than were acknowledged");
    assert.equal(items.length, this.#trashed, "The trash has other objects than were replaced or deleted");
    for (const { id } of items)
      assert.equal((await fetch(`${node}/api/trash/${id}`, { method: "DELETE" })).status, 204);
    this.#trashed = 0;
  }
}
