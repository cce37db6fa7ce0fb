// Where there is too little room: lists the unfinished uploads that hold some of it, and discards them.
import { find, ROOT } from "../dom.js";
import * as format from "./format.js";
import { request } from "./request.js";
import { isLink, settings } from "./settings.js";
import { remembered, VERSION } from "./tus.js";

/** @typedef {{id: string, path: string, size: number, address: string, forget?: () => void}} Unfinished */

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
  const each = remembered(String(settings.tus)).map(async ({ id, path, forget }) => {
    const address = settings.tus + id;
    const reply = await request("HEAD", address, { headers: VERSION }).catch(() => undefined);
    const size = Number(reply?.getResponseHeader("Upload-Offset"));
    return { id, path, size, address, forget };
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
      button.onclick = () => request("DELETE", address, { headers: VERSION }).then(forget).then(discarded, discarded);
      return row;
    }),
  );
  notice.hidden = !holding.length;
}

export const hideUnfinished = () => (find("#unfinished").hidden = true);
