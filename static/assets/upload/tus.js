// A tus 1.0.0 client for files that are held until one request commits them.
import { tryStorage } from "../storage.js";
import { request, RequestError } from "./request.js";

/** Well under the 100 MB that common proxies allow a request. */
const CHUNK = 32 * 1024 * 1024;
export const VERSION = { "Tus-Resumable": "1.0.0" };
const BYTES = { ...VERSION, "Content-Type": "application/offset+octet-stream" };

/** A file this small goes along with its creation, since sending it again costs little. */
const SMALL = 1024 * 1024;

/** @param {string} text */
const base64 = (text) => btoa(String.fromCharCode(...new TextEncoder().encode(text)));

/**
 * The uploads to this endpoint that the browser has begun and not finished.
 * @param {string} endpoint
 * @returns {{id: string, path: string, forget: () => void}[]}
 */
export const remembered = (endpoint) =>
  (tryStorage(() => Object.entries(localStorage)) ?? [])
    .filter(([key]) => key.startsWith(JSON.stringify(["tus", endpoint]).slice(0, -1)))
    .map(([key, id]) => ({ id, path: JSON.parse(key)[2], forget: () => localStorage.removeItem(key) }));

export class HeldFile {
  /**
   * @param {string} endpoint
   * @param {File} file
   * @param {string} path
   * @param {string} field
   */
  constructor(endpoint, file, path, field) {
    this.field = field;
    this.endpoint = endpoint;
    this.file = file;
    this.path = path;
    this.key = JSON.stringify(["tus", endpoint, path, file.size, file.lastModified, field]);
    /** Its name on the server, also from before a reload. */
    this.id = tryStorage(() => localStorage.getItem(this.key));
  }

  /**
   * Asks the server what it has. Forgets an upload that it no longer knows.
   * @param {AbortSignal} signal
   */
  async status(signal) {
    try {
      // The answer to a real HEAD could not say why it is a refusal.
      const headers = { ...VERSION, "X-HTTP-Method-Override": "HEAD" };
      const reply = this.id && (await request("POST", this.endpoint + this.id, { headers, signal }));
      if (reply) {
        return {
          offset: Number(reply.getResponseHeader("Upload-Offset")),
          upload: reply.getResponseHeader("Partwise-Upload"),
        };
      }
    } catch (error) {
      if (!(error instanceof RequestError && error.status === 404)) throw error;
      this.forget();
    }
    return { offset: 0, upload: null };
  }

  /**
   * Sends what the server lacks.
   * @param {AbortSignal} signal
   * @param {(sent: number, moved: boolean) => void} onProgress moved is false for bytes that were there already
   */
  async send(signal, onProgress) {
    let { offset, upload } = await this.status(signal);
    if (upload) this.forget();
    if (!this.id) offset = await this.#create(signal);
    onProgress(offset, offset <= SMALL);
    while (offset < this.file.size) {
      const from = offset;
      const reply = await request("PATCH", this.endpoint + this.id, {
        headers: { ...BYTES, "Upload-Offset": String(from) },
        body: this.file.slice(from, from + CHUNK),
        signal,
        onProgress: (sent) => onProgress(from + sent, true),
      });
      offset = Number(reply.getResponseHeader("Upload-Offset"));
    }
  }

  /** @param {AbortSignal} signal */
  async #create(signal) {
    const small = this.file.size <= SMALL;
    // "file" is the default, and would be kept as a field of the upload.
    const field = this.field === "file" ? "" : `,field ${base64(this.field)}`;
    const reply = await request("POST", this.endpoint, {
      headers: {
        ...(small ? BYTES : VERSION),
        "Upload-Length": String(this.file.size),
        "Upload-Metadata": `filename ${base64(this.path)},_modified ${btoa(String(this.file.lastModified))},hold${field}`,
      },
      body: small ? this.file.slice() : undefined,
      signal,
    });
    const id = String(reply.getResponseHeader("Location")).replace(/.*\//, "");
    this.id = id;
    tryStorage(() => localStorage.setItem(this.key, id));
    return Number(reply.getResponseHeader("Upload-Offset"));
  }

  forget() {
    this.id = undefined;
    tryStorage(() => localStorage.removeItem(this.key));
  }

  /** Frees what the server holds. If that fails, it expires. */
  discard() {
    if (this.id) request("DELETE", this.endpoint + this.id, { headers: VERSION }).catch(() => {});
    this.forget();
  }
}
