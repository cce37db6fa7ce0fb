// The crash run's client for WebDAV and moves. It changes a folder of its own, one request at a time, and keeps a model of it.
import assert from "node:assert/strict";
import { randomInt, randomUUID } from "node:crypto";
import { content } from "./marked.js";
import { download, sha256 } from "./tools.js";

/** @typedef {Map<string, string>} Model each path with its file's hash, or FOLDER */
/** @typedef {{name: string, after: Model, status: number, send: () => Promise<Response>}} Change */

const FOLDER = "folder";
const MOST_ENTRIES = 20;
const MOST_LEVELS = 6;

/**
 * @template T
 * @param {T[]} choices
 * @returns {T | undefined}
 */
const any = (choices) => choices[randomInt(choices.length || 1)];

/** @type {(path: string, top: string) => boolean} */
const within = (path, top) => `${path}/`.startsWith(`${top}/`);

/** @type {(model: Model, top: string) => Model} */
const without = (model, top) => new Map([...model].filter(([path]) => !within(path, top)));

/** @type {(one: Model, other: Model) => string[]} */
const differences = (one, other) =>
  [...new Set([...one.keys(), ...other.keys()])].filter((path) => one.get(path) !== other.get(path));

export class Tree {
  /** @type {Model} what was acknowledged */
  #model = new Map();

  /** @type {Change | undefined} sent, and not answered */
  pending;

  acknowledged = 0;

  #top = `tree-${randomUUID()}`;

  /** The hash of each file. */
  get hashes() {
    return [...this.#model.values()].filter((value) => value !== FOLDER);
  }

  /** @param {boolean} folders */
  #paths(folders) {
    return [...this.#model.keys()].filter((path) => (this.#model.get(path) === FOLDER) === folders);
  }

  #freePath() {
    return `${any(this.#paths(true))}/${randomUUID().slice(0, 8)}`;
  }

  /**
   * @param {string} url
   * @returns {Change}
   */
  #makeFolder(url, path = this.#freePath()) {
    const send = () => fetch(`${url}/dav/${path}`, { method: "MKCOL" });
    return { name: `MKCOL ${path}`, after: new Map(this.#model).set(path, FOLDER), status: 201, send };
  }

  /**
   * @param {string} url
   * @returns {Change}
   */
  #put(url, path = this.#freePath()) {
    const bytes = content();
    return {
      name: `PUT ${path}`,
      after: new Map(this.#model).set(path, sha256(bytes)),
      status: this.#model.has(path) ? 204 : 201,
      send: () => fetch(`${url}/dav/${path}`, { method: "PUT", body: new Uint8Array(bytes) }),
    };
  }

  /**
   * @param {string} url
   * @returns {Change | undefined}
   */
  #delete(url) {
    const path = any([...this.#model.keys()].filter((path) => path !== this.#top));
    if (!path) return undefined;
    const send = () => fetch(`${url}/dav/${path}`, { method: "DELETE" });
    return { name: `DELETE ${path}`, after: without(this.#model, path), status: 204, send };
  }

  /**
   * Takes a file or a folder to a free path, or over another of its kind. PATCH is the API's move.
   * @param {string} url
   * @param {"MOVE" | "COPY" | "PATCH"} method
   * @returns {Change | undefined}
   */
  #transfer(url, method) {
    const isFolder = randomInt(2) === 0;
    const paths = this.#paths(isFolder).filter((path) => path !== this.#top);
    const [from, to] = [any(paths), randomInt(3) ? this.#freePath() : any(paths)];
    if (!from || !to || within(from, to) || within(to, from)) return undefined;
    const after = without(method === "COPY" ? this.#model : without(this.#model, from), to);
    for (const [path, value] of this.#model) if (within(path, from)) after.set(to + path.slice(from.length), value);

    const name = `${method} ${from} to ${to}`;
    if (method !== "PATCH") {
      const send = () => fetch(`${url}/dav/${from}`, { method, headers: { Destination: `${url}/dav/${to}` } });
      return { name, after, status: this.#model.has(to) ? 204 : 201, send };
    }
    const send = async () => {
      const route = isFolder ? `folders/${from}` : `files/${await idAt(url, from)}`;
      const body = JSON.stringify({ path: to, overwrite: true });
      return fetch(`${url}/api/${route}`, { method, headers: { "Content-Type": "application/json" }, body });
    };
    return { name, after, status: 200, send };
  }

  /** @param {string} url */
  #choose(url) {
    if (!this.#model.size) return this.#makeFolder(url, this.#top);
    if (this.#model.size > MOST_ENTRIES) return this.#delete(url);
    return any([
      () => this.#makeFolder(url),
      () => this.#put(url),
      () => this.#put(url),
      () => this.#put(url, any(this.#paths(false))),
      () => this.#transfer(url, "MOVE"),
      () => this.#transfer(url, "COPY"),
      () => this.#transfer(url, "PATCH"),
      () => (randomInt(2) ? this.#delete(url) : undefined),
    ])?.();
  }

  /**
   * Makes at most one change.
   * @param {string} url
   */
  async change(url) {
    const change = this.#choose(url);
    if (!change || [...change.after.keys()].some((path) => path.split("/").length > MOST_LEVELS)) return;
    this.pending = change;
    const reply = await change.send();
    if (reply.status !== change.status) assert.fail(`${change.name} got ${reply.status} ${await reply.text()}`);
    this.#model = change.after;
    this.pending = undefined;
    this.acknowledged++;
    await reply.arrayBuffer();
  }

  /**
   * The folder must be as acknowledged, with a change that was cut off either wholly made or not at all.
   * @param {string} url
   */
  async check(url) {
    const shown = await read(url, this.#top, new Map());
    if (this.pending && !differences(shown, this.pending.after).length) this.#model = shown;
    const wrong = differences(shown, this.#model);
    assert.ok(!wrong.length, `The tree is wrong at ${wrong.join(", ")}. Cut off: ${this.pending?.name ?? "nothing"}`);
    this.pending = undefined;
  }
}

/**
 * @param {string} url
 * @param {string} folder
 * @returns {Promise<{folders: {name: string}[], files: {id: string, name: string}[]} | undefined>}
 */
async function list(url, folder) {
  const reply = await fetch(`${url}/api/folders/${folder}?limit=1000`);
  const page = await reply.json();
  assert.ok(reply.ok || reply.status === 404, `Listing ${folder} got ${reply.status}`);
  return reply.ok ? page : undefined;
}

/** @type {(url: string, path: string) => Promise<string | undefined>} */
const idAt = async (url, path) =>
  (await list(url, path.replace(/\/[^/]*$/, "")))?.files.find(({ name }) => path.endsWith(`/${name}`))?.id;

/**
 * Adds what the API lists below a folder, with the bytes that WebDAV gives.
 * @param {string} url
 * @param {string} folder
 * @param {Model} shown
 */
async function read(url, folder, shown) {
  const page = await list(url, folder);
  if (!page) return shown;
  shown.set(folder, FOLDER);
  for (const { name } of page.files)
    shown.set(`${folder}/${name}`, sha256(await download(`${url}/dav/${folder}/${name}`)));
  for (const { name } of page.folders) await read(url, `${folder}/${name}`, shown);
  return shown;
}
