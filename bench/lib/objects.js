// A small S3 client, which costs every server's measurement the same. Bodies are not signed, so it hashes nothing.
import { createHmac } from "node:crypto";
import { once } from "node:events";
import { Agent, request } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { sha256 } from "./tools.js";

export const REGION = "us-east-1";

/** In the only form that Garage takes. */
export const ACCESS_KEY = `GK${"0123456789ab".repeat(2)}`;
export const SECRET_KEY = "0123456789abcdef".repeat(4);

const BUCKET = "bench";
const SIGNED = "host;x-amz-content-sha256;x-amz-date";

/** @type {(key: string | Buffer, text: string) => Buffer} */
const hmac = (key, text) => createHmac("sha256", key).update(text).digest();

/** Works in one bucket. Keys and parameters must not have the characters !'()*, and keys nothing that needs escaping. */
export class Bucket {
  #agent = new Agent({ keepAlive: true });

  #host;

  retries = 0;

  #signing = { scope: "", key: hmac("", "") };

  /** @param {string} url */
  constructor(url) {
    this.#host = new URL(url).host;
  }

  /** @type {(method: string, path: string, query: string) => Record<string, string>} */
  #headers(method, path, query) {
    const time = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
    const scope = `${time.slice(0, 8)}/${REGION}/s3/aws4_request`;
    if (scope !== this.#signing.scope)
      this.#signing = { scope, key: scope.split("/").reduce(hmac, Buffer.from(`AWS4${SECRET_KEY}`)) };
    const headers = { host: this.#host, "x-amz-content-sha256": "UNSIGNED-PAYLOAD", "x-amz-date": time };
    const lines = Object.entries(headers).map(([name, value]) => `${name}:${value}`);
    const canonical = [method, path, query, ...lines, "", SIGNED, "UNSIGNED-PAYLOAD"].join("\n");
    const text = ["AWS4-HMAC-SHA256", time, scope, sha256(Buffer.from(canonical))].join("\n");
    const signature = hmac(this.#signing.key, text).toString("hex");
    return {
      ...headers,
      authorization: `AWS4-HMAC-SHA256 Credential=${ACCESS_KEY}/${scope}, SignedHeaders=${SIGNED}, Signature=${signature}`,
    };
  }

  /**
   * Sends a request and reads its reply, or throws. The silence is the longest wait for a byte of that reply, in seconds.
   * @param {string} method
   * @param {string} key or "" for the bucket
   * @param {{query?: Record<string, string>, body?: Buffer, sink?: (bytes: Buffer) => void}} [options] a sink takes the body
   * @returns {Promise<{text: string, etag: string, silence: number}>}
   */
  async send(method, key, { query = {}, body = Buffer.alloc(0), sink } = {}, triesLeft = 3) {
    const path = key ? `/${BUCKET}/${key}` : `/${BUCKET}`;
    const search = Object.keys(query)
      .sort()
      .map((name) => `${name}=${encodeURIComponent(query[name])}`)
      .join("&");
    const headers = { ...this.#headers(method, path, search), "content-length": body.length };
    const url = `http://${this.#host}${path}${search && "?"}${search}`;
    let last = performance.now();
    let silence = 0;
    const heard = () => {
      const now = performance.now();
      silence = Math.max(silence, (now - last) / 1000);
      last = now;
    };
    const [reply] = await once(request(url, { method, headers, agent: this.#agent }).end(body), "response");
    heard();
    /** @type {Buffer[]} */
    const pieces = [];
    reply.on("data", (/** @type {Buffer} */ bytes) => {
      heard();
      if (sink && reply.statusCode === 200) sink(bytes);
      else pieces.push(bytes);
    });
    await once(reply, "end");
    const text = Buffer.concat(pieces).toString();
    // SDKs retry these too, and SeaweedFS sends some under load.
    if (reply.statusCode >= 500 && triesLeft) {
      this.retries++;
      await sleep(50);
      return this.send(method, key, { query, body, sink }, triesLeft - 1);
    }
    if (reply.statusCode >= 300) throw new Error(`${method} ${url} got ${reply.statusCode} ${text}`);
    return { text, etag: String(reply.headers.etag), silence };
  }

  /**
   * Sends the parts of a multipart upload, and returns the function that completes it.
   * @param {string} key
   * @param {number} count of parts
   * @param {(index: number, worker: number) => Buffer} partOf
   * @param {number} workers
   */
  async sendParts(key, count, partOf, workers) {
    const begun = await this.send("POST", key, { query: { uploads: "" } });
    const uploadId = begun.text.split(/<\/?UploadId>/)[1];
    /** @type {string[]} */
    const parts = [];
    await inParallel(workers, count, async (i, worker) => {
      const query = { uploadId, partNumber: String(i + 1) };
      const { etag } = await this.send("PUT", key, { query, body: partOf(i, worker) });
      parts[i] = `<Part><PartNumber>${i + 1}</PartNumber><ETag>${etag}</ETag></Part>`;
    });
    return async () => {
      const body = Buffer.from(`<CompleteMultipartUpload>${parts.join("")}</CompleteMultipartUpload>`);
      const reply = await this.send("POST", key, { query: { uploadId }, body });
      // A failure can follow an early 200.
      if (!reply.text.includes("<CompleteMultipartUploadResult")) throw new Error(`Completing got ${reply.text}`);
      return reply;
    };
  }

  close() {
    this.#agent.destroy();
  }
}

/**
 * Does that many jobs, a few at a time, and starts none after the time limit. Returns how many were done.
 * @param {number} workers
 * @param {number} count
 * @param {(index: number, worker: number) => Promise<unknown>} job
 */
export async function inParallel(workers, count, job, seconds = Infinity) {
  const end = performance.now() + seconds * 1000;
  let next = 0;
  await Promise.all(
    Array.from({ length: workers }, async (_, worker) => {
      while (next < count && performance.now() < end) await job(next++, worker);
    }),
  );
  return next;
}
