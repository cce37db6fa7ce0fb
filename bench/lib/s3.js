// Sends requests to the S3 API with Signature Version 4.
import { createHmac, randomBytes } from "node:crypto";
import { freePort } from "./server.js";
import { sha256 } from "./tools.js";

const ACCESS_KEY = "bench";
const SECRET_KEY = randomBytes(20).toString("hex");
const SIGNED = "host;x-amz-content-sha256;x-amz-date";

/** The settings that open the S3 API on a free port, and its URL. */
export async function s3Api() {
  const port = await freePort();
  const settings = [`port=${port}`, `access-key=${ACCESS_KEY}`, `secret-key=${SECRET_KEY}`];
  return { url: `http://127.0.0.1:${port}`, settings: settings.map((setting) => `partwise.s3-api.${setting}`) };
}

/**
 * Returns the whole reply.
 * @param {string} method
 * @param {string} url whose path and query need no escapes
 * @param {Buffer} [body]
 */
export async function s3(method, url, body) {
  const { host, pathname, searchParams } = new URL(url);
  searchParams.sort();
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, "");
  const scope = `${time.slice(0, 8)}/bench/s3/aws4_request`;
  const hash = sha256(body ?? Buffer.alloc(0));
  const headers = `host:${host}\nx-amz-content-sha256:${hash}\nx-amz-date:${time}\n`;
  const canonical = [method, pathname, searchParams, headers, SIGNED, hash].join("\n");
  const signature = [...scope.split("/"), `AWS4-HMAC-SHA256\n${time}\n${scope}\n${sha256(Buffer.from(canonical))}`]
    .reduce((key, text) => createHmac("sha256", key).update(text).digest(), Buffer.from(`AWS4${SECRET_KEY}`))
    .toString("hex");
  const reply = await fetch(url, {
    method,
    headers: {
      Authorization: `AWS4-HMAC-SHA256 Credential=${ACCESS_KEY}/${scope}, SignedHeaders=${SIGNED}, Signature=${signature}`,
      "x-amz-content-sha256": hash,
      "x-amz-date": time,
    },
    body: body && new Uint8Array(body),
  });
  return { status: reply.status, etag: reply.headers.get("ETag"), body: Buffer.from(await reply.arrayBuffer()) };
}

/**
 * The texts of a document's elements with that name.
 * @param {{body: Buffer}} reply
 * @param {string} name
 */
export const texts = ({ body }, name) =>
  [...body.toString().matchAll(new RegExp(`<${name}>([^<]*)`, "g"))].map((match) => match[1]);
