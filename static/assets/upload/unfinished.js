// Where there is too little room: lists the unfinished uploads that hold some of it, and discards them.
import { find } from "../dom.js";
import { tryStorage } from "../storage.js";
import * as format from "./format.js";
import { request } from "./request.js";
import { isLink, ROOT, settings } from "./settings.js";

/** @typedef {{id: string, path: string, size: number, address: string, forget?: () => void}} Unfinished */

const TUS = { "Tus-Resumable": "1.0.0" };

/** @returns {Promise<Unfinished[]>} */
async function ofSpace() {
  const reply = await request("GET", `${ROOT}api/unfinished?limit=20`, {});
  /** @type {{id: string, path: string, size: number | null, received: number, request: object | null}[]} */
  const uploads = JSON.parse(reply.responseText).uploads;
  return uploads.map(({ id, path, size, received, request: link }) => ({
    id,
    path,
    size: link ? received : (size ?? received),
    address: `${ROOT}api/unfinished/${id}`,
  }));
}

/**
 * A sender may know only of those that this browser began.
 * @returns {Promise<Unfinished[]>}
 */
async function ofBrowser() {
  const own = (tryStorage(() => Object.entries(localStorage)) ?? []).filter(([key]) =>
    key.startsWith(JSON.stringify(["tus", settings.tus]).slice(0, -1)),
  );
  const each = own.map(async ([key, id]) => {
    const address = settings.tus + id;
    const reply = await request("HEAD", address, { headers: TUS }).catch(() => undefined);
    const size = Number(reply?.getResponseHeader("Upload-Offset"));
    return { id, path: JSON.parse(key)[2], size, address, forget: () => localStorage.removeItem(key) };
  });
  return Promise.all(each);
}

/**
 * @param {Set<string | undefined>} queued the ids of those that are about to be finished
 * @param {() => void} discarded
 */
export async function showUnfinished(queued, discarded) {
  const all = await (isLink ? ofBrowser() : ofSpace()).catch(() => []);
  const holding = all.filter(({ id, size }) => size > 0 && !queued.has(id));
  const notice = find("#unfinished");
  const total = format.size(holding.reduce((sum, { size }) => sum + size, 0));
  find("p", notice).textContent = `Unfinished uploads hold ${total}. Discard them to make room.`;
  find("ul", notice).replaceChildren(
    ...holding.map(({ path, size, address, forget }) => {
      const template = /** @type {HTMLTemplateElement} */ (find("template", notice));
      const row = /** @type {HTMLElement} */ (find("li", template.content).cloneNode(true));
      find(".name", row).textContent = path;
      find("small", row).textContent = format.size(size);
      const button = find("button", row);
      button.ariaLabel = `Discard ${path}`;
      button.onclick = () => request("DELETE", address, { headers: TUS }).then(forget).then(discarded, discarded);
      return row;
    }),
  );
  notice.hidden = !holding.length;
}

export const hideUnfinished = () => (find("#unfinished").hidden = true);
