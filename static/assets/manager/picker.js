// Walks the folders inside a dialog, to choose where entries go.
import { announce, find } from "../dom.js";
import * as api from "./api.js";
import { newFolder } from "./naming.js";
import { nameOf, parent } from "./paths.js";

export class Picker {
  path = "";
  /** @type {api.Space | undefined} */
  space;
  #dialog;
  #entries;
  #turn = 0;

  /**
   * @param {import("./dialog.js").Dialog} dialog
   * @param {api.Entry[]} entries that are to be moved
   * @param {() => void} onNewFolder
   */
  constructor(dialog, entries, onNewFolder) {
    this.#dialog = dialog;
    this.#entries = entries;
    dialog.part(".new").onclick = async () => {
      const made = await newFolder(this.path, this.space);
      if (!made?.at) return;
      onNewFolder();
      await this.open(made.at.path);
    };
    for (const list of [".crumbs", ".folders"]) dialog.part(list).replaceChildren();
    const spaces = dialog.element.querySelector("select");
    if (!spaces) return;
    dialog.part(".leaving").hidden = true;
    spaces.onchange = () => this.#enter(spaces);
  }

  /**
   * The focus stays on the list of spaces, since each arrow key changes it.
   * @param {HTMLSelectElement} spaces
   */
  async #enter(spaces) {
    const [{ value, text, defaultSelected, dataset }] = spaces.selectedOptions;
    this.space = defaultSelected
      ? undefined
      : { id: value, name: text, root: String(dataset.root), mayDelete: dataset.mayDelete === "true" };
    this.path = "";
    this.#dialog.part(".leaving").hidden = !this.space;
    for (const list of [".crumbs", ".folders"]) this.#dialog.part(list).replaceChildren();
    await this.open("");
    spaces.focus();
  }

  /**
   * @param {string} path
   * @param {string} [cursor] to add to the folders that are shown
   */
  async open(path, cursor = "") {
    const dialog = this.#dialog;
    const turn = ++this.#turn;
    const submit = /** @type {HTMLButtonElement} */ (dialog.part("[type=submit]"));
    submit.disabled = true;
    const page = await api.subfolders(path, cursor, this.space).catch((error) => dialog.fail(error));
    if (!page || turn !== this.#turn) return;
    this.path = path;
    dialog.fail("");

    const trail = [path];
    while (trail[0]) trail.unshift(parent(trail[0]));
    dialog.part(".crumbs").replaceChildren(...trail.map((step) => this.#item("#crumb", step)));
    dialog.part(".crumbs li:last-child button").ariaCurrent = "location";

    const items = page.folders.map((folder) => this.#item("#subfolder", folder.path));
    if (!cursor) dialog.part(".folders").replaceChildren();
    dialog.part(".folders").append(...items);
    dialog.part(".none").hidden = dialog.part(".folders").hasChildNodes();
    Object.assign(dialog.part(".further"), { hidden: !page.next, onclick: () => this.open(path, String(page.next)) });
    submit.disabled = !this.space && this.#entries.every((entry) => parent(entry.path) === path);

    const buttons = [...items.map((item) => find("button", item)), submit, dialog.part(".new")];
    buttons.find((button) => !button.matches(":disabled"))?.focus();
    announce(`In ${nameOf(path)}`);
  }

  /**
   * @param {string} template
   * @param {string} path
   */
  #item(template, path) {
    const { content } = /** @type {HTMLTemplateElement} */ (find(template));
    const item = /** @type {HTMLElement} */ (find("li", content).cloneNode(true));
    find(".name", item).textContent = nameOf(path);
    Object.assign(find("button", item), {
      // A folder cannot go into itself.
      disabled: !this.space && this.#entries.some((entry) => !entry.id && entry.path === path),
      onclick: () => this.open(path),
    });
    return item;
  }
}
