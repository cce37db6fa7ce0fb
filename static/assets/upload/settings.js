// The upload form's addresses and limits, which the server has written into the page.
import { find, ROOT } from "../dom.js";
import { request } from "./request.js";

// Not on the form, whose own members give way to inputs of the same name.
export const settings = find("#drop").dataset;

/** Whether this is a request link's page, whose sender has no account. */
export const isLink = settings.link !== undefined;

/** Loads the page again, takes over its limits, and resolves to its form if it still has one. */
export async function reloadSettings() {
  const address = isLink ? String(settings.api) : ROOT;
  const reply = await request("GET", address, { headers: { Accept: "text/html" } }).catch(() => undefined);
  const form = new DOMParser().parseFromString(reply?.responseText ?? "", "text/html").querySelector("#uploader");
  if (!form) return undefined;
  const { roomBytes, roomFiles, fileSize } = find("#drop", form).dataset;
  Object.assign(settings, { roomBytes, roomFiles, fileSize });
  find("#drop > small").textContent = find("#drop > small", form).textContent;
  return form;
}
