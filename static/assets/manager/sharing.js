// Makes a share link for some files or for one folder.
import { ROOT } from "../dom.js";
import { count } from "../upload/format.js";
import * as api from "./api.js";
import { Dialog } from "./dialog.js";
import { named } from "./report.js";

const MOST_FILES = 1000;

/** @param {api.Entry[]} entries */
export async function share(entries) {
  const isFolder = entries.some((entry) => !entry.id);
  if (isFolder && entries.length > 1)
    throw new Error("A link shares either files or one folder. Move these into one folder, and share that.");
  if (entries.length > MOST_FILES) throw new Error("A link shares at most 1,000 files. Share their folder instead.");

  const dialog = new Dialog("#share-dialog");
  const title = `Share ${named(entries)}`;
  dialog.part(".follows").hidden = !isFolder;
  let terms = "";
  const link = await dialog.ask(title, () => {
    const { expires_in: number, expires_in_unit: unit, ...others } = Object.fromEntries(new FormData(dialog.form));
    const label = dialog.part("[name=expires_in_unit] :checked").textContent ?? "";
    terms = number ? `It expires in ${number} ${number === "1" ? label.slice(0, -1) : label}.` : "It never expires.";
    return api.share({
      ...Object.fromEntries(Object.entries(others).filter(([, value]) => value !== "")),
      expires_in: number && `${number}${unit}`,
      ...(isFolder ? { folder: entries[0].path } : { file_ids: entries.map(({ id }) => id) }),
    });
  });
  if (!link) return undefined;

  const ready = new Dialog("#link-dialog");
  ready.say("code", link.url);
  ready.say(".terms", terms);
  ready.part(".mailed").hidden = !link.recipients.length;
  ready.say(".mailed span", `It is being mailed to ${count(link.recipients.length, "recipient")}.`);
  ready.part(".mailed a").setAttribute("href", `${ROOT}links/shares/${link.id}`);
  ready.part("[data-copy]").dataset.copy = link.url;
  ready.part("img").setAttribute("src", `${ROOT}links/shares/${link.id}/qr`);
  return ready.ask("Your link is ready", () => undefined);
}
