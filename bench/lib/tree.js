// The crash run's client for WebDAV, moves and the trash. It changes a folder of its own, one request at a time, and keeps a model of it.
import assert from "node:assert/strict";
import { randomInt, randomUUID } from "node:crypto";
import { dirname } from "node:path/posix";
import { isDeepStrictEqual } from "node:util";
import { content } from "./marked.js";
import { download, listAll, sha256 } from "./tools.js";

/** @typedef {Map<string, string>} Model each path with its file's hash, or FOLDER */
/** @typedef {{path: string, content: Model}} Trashed */
/** @typedef {{id: string, kind: string, path: string, size: number}} Item of the server's trash */

/**
 * @typedef {object} Change
 * @property {string} name
 * @property {Model} after
 * @property {Trashed[]} trash as it is afterwards
 * @property {Trashed} [numbered] what comes back as well, under a number that the server chooses
 * @property {number} status
 * @property {() => Promise<Response>} send
 */

const FOLDER = "folder";
const MOST_ENTRIES = 20;
const MOST_LEVELS = 6;
const MOST_TRASHED = 8;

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

/** @type {(model: Model, top: string) => Model} */
const only = (model, top) => new Map([...model].filter(([path]) => within(path, top)));

/** @type {(model: Model, added: Trashed, to: string) => Model} with the folders that are missing above it */
function pasted(model, { path: from, content }, to) {
  const after = new Map(model);
  for (const { index } of to.matchAll(/\//g)) after.set(to.slice(0, index), FOLDER);
  for (const [path, value] of content) after.set(to + path.slice(from.length), value);
  return after;
}

/** @type {(change: Change, path: string) => Model} the path is where something numbered came back */
function outcome({ after, numbered }, path) {
  if (!numbered) return after;
  const plain = (/** @type {string} */ name) => name.replace(/( \(\d+\))+$/, "");
  assert.ok(!after.has(path) && plain(path) === plain(numbered.path), `${numbered.path} came back as ${path}`);
  return pasted(after, numbered, path);
}

/** @type {(one: Model, other: Model) => string[]} */
const differences = (one, other) =>
  [...new Set([...one.keys(), ...other.keys()])].filter((path) => one.get(path) !== other.get(path));

export class Tree {
  /** @type {Model} what was acknowledged */
  #model = new Map();

  /** @type {Trashed[]} newest first */
  #trash = [];

  /** @type {Map<string, number>} by hash */
  #sizes = new Map();

  /** @type {Change | undefined} sent, and not answered */
  pending;

  acknowledged = 0;

  restores = 0;

  #top = `tree-${randomUUID()}`;

  /** The hash of each file. */
  get hashes() {
    return [...this.#model.values()].filter((value) => value !== FOLDER);
  }

  get trashedHashes() {
    return this.#trash.flatMap(({ content }) => [...content.values()]).filter((value) => value !== FOLDER);
  }

  /** @param {Item} item */
  owns(item) {
    return within(item.path, this.#top);
  }

  /**
   * The trash once what is at the path, if anything, has entered it.
   * @param {string} path
   */
  #trashWith(path) {
    return this.#model.has(path) ? [{ path, content: only(this.#model, path) }, ...this.#trash] : this.#trash;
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
    return {
      name: `MKCOL ${path}`,
      after: new Map(this.#model).set(path, FOLDER),
      trash: this.#trash,
      status: 201,
      send,
    };
  }

  /**
   * @param {string} url
   * @returns {Change}
   */
  #put(url, path = this.#freePath()) {
    const bytes = content();
    this.#sizes.set(sha256(bytes), bytes.length);
    return {
      name: `PUT ${path}`,
      after: new Map(this.#model).set(path, sha256(bytes)),
      trash: this.#trashWith(path),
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
    const permanent = randomInt(4) === 0;
    const route = randomInt(2) ? "dav" : this.#model.get(path) === FOLDER ? "api/folders" : "files";
    const address = `/${route}/${path}${permanent ? "?permanent=true" : ""}`;
    return {
      name: `DELETE ${address}`,
      after: without(this.#model, path),
      trash: permanent ? this.#trash : this.#trashWith(path),
      status: 204,
      send: () => fetch(url + address, { method: "DELETE" }),
    };
  }

  /**
   * @param {string} url
   * @param {"restore" | "erase"} action
   * @returns {Change | undefined}
   */
  #leaveTrash(url, action) {
    const item = any(this.#trash);
    if (!item) return undefined;
    const send = async () => {
      const { id } = (await listAll(`${url}/api/trash`, "items")).filter((one) => this.owns(one))[
        this.#trash.indexOf(item)
      ];
      return action === "erase"
        ? fetch(`${url}/api/trash/${id}`, { method: "DELETE" })
        : fetch(`${url}/api/trash/${id}/restore`, { method: "POST" });
    };
    const trash = this.#trash.filter((other) => other !== item);
    const change = { name: `${action} ${item.path}`, after: this.#model, trash, send };
    if (action === "erase") return { ...change, status: 204 };
    if (this.#model.has(item.path)) return { ...change, numbered: item, status: 200 };
    return { ...change, after: pasted(this.#model, item, item.path), status: 200 };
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
    // The server may take a rename over WebDAV, with the requests that follow it, for an editor's save.
    if (method === "MOVE" && !isFolder && dirname(from) === dirname(to)) return undefined;
    const rest = without(method === "COPY" ? this.#model : without(this.#model, from), to);
    const after = pasted(rest, { path: from, content: only(this.#model, from) }, to);
    const trash = this.#trashWith(to);

    const name = `${method} ${from} to ${to}`;
    if (method !== "PATCH") {
      const send = () =>
        fetch(`${url}/dav/${from}`, { method, headers: { Destination: encodeURI(`${url}/dav/${to}`) } });
      return { name, after, trash, status: this.#model.has(to) ? 204 : 201, send };
    }
    const send = async () => {
      const route = isFolder ? `folders/${from}` : `files/${await idAt(url, from)}`;
      const body = JSON.stringify({ path: to, overwrite: true });
      return fetch(`${url}/api/${route}`, { method, headers: { "Content-Type": "application/json" }, body });
    };
    return { name, after, trash, status: 200, send };
  }

  /** @param {string} url */
  #choose(url) {
    if (!this.#model.size) return this.#makeFolder(url, this.#top);
    if (this.#trash.length > MOST_TRASHED) return this.#leaveTrash(url, "erase");
    if (this.#model.size > MOST_ENTRIES) return this.#delete(url);
    return any([
      () => this.#makeFolder(url),
      () => this.#put(url),
      () => this.#put(url),
      () => this.#put(url, any(this.#paths(false))),
      () => this.#transfer(url, "MOVE"),
      () => this.#transfer(url, "COPY"),
      () => this.#transfer(url, "PATCH"),
      () => this.#delete(url),
      () => this.#leaveTrash(url, "restore"),
      () => this.#leaveTrash(url, randomInt(3) ? "restore" : "erase"),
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
    const body = await reply.text();
    this.#model = outcome(change, change.numbered ? JSON.parse(body).path : "");
    this.#trash = change.trash;
    this.pending = undefined;
    this.acknowledged++;
    if (change.name.startsWith("restore")) this.restores++;
  }

  /**
   * The trash in the words of the server's list.
   * @param {Trashed[]} trash
   */
  #lines(trash) {
    return trash.map(({ path, content }) => {
      const size = [...content.values()].reduce((sum, hash) => sum + (this.#sizes.get(hash) ?? 0), 0);
      return `${content.get(path) === FOLDER ? "folder" : "file"} ${path} ${size}`;
    });
  }

  /**
   * The folder and its trash must be as acknowledged, with a change that was cut off either wholly made or not at all.
   * @param {string} url
   * @param {Item[]} items the account's whole trash
   */
  async check(url, items) {
    const shown = await read(url, this.#top, new Map());
    const trash = items.filter((item) => this.owns(item)).map(({ kind, path, size }) => `${kind} ${path} ${size}`);
    const changed = differences(shown, this.#model);
    const cutOff = `Cut off: ${this.pending?.name ?? "nothing"}`;
    if (this.pending && (changed.length || !isDeepStrictEqual(trash, this.#lines(this.#trash)))) {
      this.#model = outcome(this.pending, changed[0] ?? "");
      this.#trash = this.pending.trash;
    }
    const wrong = differences(shown, this.#model);
    assert.ok(!wrong.length, `The tree is wrong at ${wrong.join(", ")}. ${cutOff}`);
    assert.deepEqual(trash, this.#lines(this.#trash), `The trash has ${trash.join(", ") || "nothing"}. ${cutOff}`);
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
