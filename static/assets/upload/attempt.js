// The request that stores an upload. If its answer never comes, the server is asked what has become of it.
import { ROOT } from "../dom.js";
import { tryStorage } from "../storage.js";
import { request } from "./request.js";
import { isLink, settings } from "./settings.js";

/** How many seconds the server gets to store a request that was sent whole, and one that may not have been. */
const PATIENCE = { whole: 60, begun: 2 };

const SLOT = `attempt ${settings.api}`;
const ROUTE = isLink ? `${settings.api}/attempt?key=` : `${ROOT}uploads/attempt?key=`;

const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

/** @type {{key: string, sent?: keyof typeof PATIENCE}} It outlasts a reload, so that nothing is stored twice. */
let attempt = tryStorage(() => JSON.parse(sessionStorage.getItem(SLOT) ?? "null")) ?? { key: newKey() };

export const key = () => attempt.key;

/** Whether a request has gone out that may have been stored. */
export const isOpen = () => attempt.sent !== undefined;

/** @param {keyof typeof PATIENCE} sent */
export function mark(sent) {
  if (attempt.sent === "whole") return;
  attempt.sent = sent;
  tryStorage(() => sessionStorage.setItem(SLOT, JSON.stringify(attempt)));
}

/** Its outcome is known. */
export function close() {
  attempt = { key: newKey() };
  tryStorage(() => sessionStorage.removeItem(SLOT));
}

/**
 * Resolves to the id of the upload, if it is stored.
 * @param {"GET" | "DELETE"} method
 * @returns {Promise<string | undefined>}
 */
async function ask(method) {
  const asked = attempt;
  const id = JSON.parse((await request(method, ROUTE + asked.key, {})).responseText).id ?? undefined;
  if (asked === attempt && (id || method === "DELETE")) close();
  return id;
}

/** Makes sure that it is not stored from now on, and resolves to its id if it is too late for that. */
export const cancel = () => ask("DELETE");

/**
 * Waits for the attempt of the page before this one, and resolves to its id if it was stored.
 * @param {AbortSignal} hurry ends the wait
 */
export async function recover(hurry) {
  for (let left = PATIENCE[attempt.sent ?? "begun"]; left > 0 && !hurry.aborted; left--) {
    const id = await ask("GET");
    if (id) return id;
    await new Promise((resolve) => setTimeout(resolve, 1000));
  }
  return cancel();
}
