// The list of chosen files, and the limits that it has to keep.
import { find } from "../dom.js";
import * as format from "./format.js";
import { documents } from "./places.js";
import { HeldFile } from "./tus.js";

/**
 * @typedef {object} Item
 * @property {File} file
 * @property {string} path
 * @property {import("./places.js").Place} place
 * @property {HeldFile} held
 * @property {HTMLElement} row
 * @property {number} sent
 * @property {boolean} [committing] a request that commits it has gone out
 */

/** The server takes such a path for one on the sender's computer, and keeps only its last name. */
const LIKE_A_DRIVE = /^([a-z]:[\\/]|\\\\)/i;

const LARGEST_PICTURE = 30 * 1024 * 1024;

export class Queue {
  /** @type {Map<string, Item>} */
  #items = new Map();

  #template = /** @type {HTMLTemplateElement} */ (find("#row"));
  #settings;
  #onChange;

  /** @type {WeakMap<Element, File>} */
  #pictures = new WeakMap();

  /** Pictures are decoded only for rows that come into view. */
  #watcher = new IntersectionObserver((entries) => {
    for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
      this.#watcher.unobserve(target);
      const src = URL.createObjectURL(/** @type {File} */ (this.#pictures.get(target)));
      const picture = Object.assign(new Image(), { src, alt: "", decoding: "async" });
      picture.onload = picture.onerror = () => URL.revokeObjectURL(src);
      find(".thumb", target).append(picture);
    }
  });

  /**
   * @param {DOMStringMap} settings the form's addresses and limits
   * @param {() => void} onChange
   */
  constructor(settings, onChange) {
    this.#settings = settings;
    this.#onChange = onChange;
  }

  get items() {
    return [...this.#items.values()];
  }

  get size() {
    return this.items.reduce((sum, { file }) => sum + file.size, 0);
  }

  /**
   * @param {import("./sources.js").Picked[]} picked a file that is queued there already is not added again
   * @param {import("./places.js").Place} place
   */
  add(picked, place) {
    const rows = document.createDocumentFragment();
    const open = `${this.#settings.folder}/`;
    for (const { file, path } of picked) {
      const held = new HeldFile(String(this.#settings.tus), file, path, place.field);
      if (this.#items.has(held.key)) continue;
      const row = /** @type {HTMLElement} */ (find("li", this.#template.content).cloneNode(true));
      const item = { file, path, place, held, row, sent: 0 };
      this.#items.set(held.key, item);
      this.#fill(item, path.startsWith(open) ? path.slice(open.length) : path);
      rows.append(row);
    }
    place.list.append(rows);
    this.#onChange();
  }

  /**
   * @param {Item} item
   * @param {string} path as it is shown
   */
  #fill(item, path) {
    const { file, row } = item;
    const most = Number(this.#settings.fileSize);
    find(".thumb", row).textContent = /\.(\w{1,5})$/.exec(path)?.[1].toUpperCase() ?? "FILE";
    find(".name", row).textContent = path;
    const fault =
      file.size > most
        ? `over the limit of ${format.size(most)}`
        : this.#isAccepted(item)
          ? ""
          : "not an accepted type";
    const remark = fault || (item.held.id ? "will resume" : "");
    find("small", row).textContent = format.size(file.size) + (remark && ` · ${remark}`);
    row.classList.toggle("refused", Boolean(fault));
    const button = find("button", row);
    button.ariaLabel = `Remove ${path}`;
    button.addEventListener("click", () => {
      const neighbour = (row.nextElementSibling ?? row.previousElementSibling)?.querySelector("button");
      this.remove([item]);
      (neighbour ?? find("button", item.place.element)).focus();
    });
    if (file.type.startsWith("image/") && file.size <= LARGEST_PICTURE) {
      this.#pictures.set(row, file);
      this.#watcher.observe(row);
    }
  }

  /**
   * The server goes by the content, so a file whose type the browser does not know is left to it.
   * @param {Item} item
   */
  #isAccepted({ file: { name, type }, place: { accept } }) {
    const fits = (/** @type {string} */ pattern) =>
      pattern.startsWith(".")
        ? name.toLowerCase().endsWith(pattern)
        : pattern.includes("*")
          ? type.startsWith(pattern.split("*")[0])
          : type === pattern;
    return !accept || !type || type === "application/octet-stream" || accept.split(",").some(fits);
  }

  /** @param {Item[]} items */
  remove(items) {
    for (const { held, row } of items) {
      this.#items.delete(held.key);
      this.#watcher.unobserve(row);
      row.remove();
      held.discard();
    }
    this.#onChange();
  }

  /**
   * @param {Item} item
   * @param {number} sent
   */
  showProgress(item, sent) {
    if (item.sent === sent) return;
    item.sent = sent;
    item.row.style.setProperty("--sent", `${(100 * sent) / item.file.size}%`);
    find("small", item.row).textContent = (sent ? `${format.size(sent)} of ` : "") + format.size(item.file.size);
  }

  /** What has to be added before these files can be sent, or "". */
  lack() {
    const items = this.items;
    const empty = documents.filter((place) => place.needed && !items.some((item) => item.place === place));
    if (empty.length) return `Add a file for ${empty.map(({ label }) => `“${label}”`).join(" and ")}.`;
    return items.length ? "" : "Choose at least one file first.";
  }

  /** Why the server would refuse these files, or "". */
  objection() {
    const { fileSize, requestSize, parts, roomBytes, roomFiles } = this.#settings;
    const items = this.items;
    const drive = items.find(({ path }) => LIKE_A_DRIVE.test(path));
    if (drive)
      return `Nothing can be uploaded as “${drive.path.split("/")[0]}”, because that name begins like a Windows drive. Rename it first.`;
    const large = items.find(({ file }) => file.size > Number(fileSize));
    if (large)
      return `“${large.path}” is larger than the limit of ${format.size(Number(fileSize))}. Remove it to go on.`;
    const foreign = items.find((item) => !this.#isAccepted(item));
    if (foreign)
      return `“${foreign.path}” is not of a type that ${foreign.place.label ? `“${foreign.place.label}”` : "this link"} takes: ${foreign.place.types}. Remove it to go on.`;
    // What the server holds from before is counted in its room already.
    const fresh = items.filter(({ held }) => !held.id);
    const most = Math.min(Math.max(1, Number(parts)), Number(roomFiles) + items.length - fresh.length);
    if (items.length > most) return `At most ${format.files(most)} can be sent. Remove some to go on.`;
    if (this.size > Number(requestSize))
      return `One upload can hold ${format.size(Number(requestSize))}. Remove some files to go on.`;
    return this.lacksRoom
      ? `These files need ${format.size(this.#needed)}, but there is room for only ${format.size(Number(roomBytes))}.`
      : "";
  }

  get #needed() {
    return this.items.reduce((sum, { file, held }) => sum + (held.id ? 0 : file.size), 0);
  }

  get lacksRoom() {
    return this.#needed > Number(this.#settings.roomBytes);
  }
}
