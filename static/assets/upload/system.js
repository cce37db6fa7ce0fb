// Leaves out the files that operating systems scatter among people's own, and says so.
import { find } from "../dom.js";
import * as format from "./format.js";

/** @typedef {import("./sources.js").Picked} Picked */
/** @typedef {import("./places.js").Place} Place */

const SYSTEM_FOLDER =
  /(^|\/)(__MACOSX|\.AppleDouble|\.Spotlight-V100|\.Trashes|\.Trash-\d+|\.fseventsd|\.TemporaryItems|\$RECYCLE\.BIN|System Volume Information|@eaDir)\//i;
const SYSTEM_FILE = /(^|\/)(\._[^/]*|\.DS_Store|\.localized|Icon\r|(eh)?Thumbs\.db|desktop\.ini|~\$[^/]*)$/i;
const MOST_NAMED = 3;

/**
 * Wraps a function that takes picked files.
 * @param {(picked: Picked[], place: Place) => void} add
 * @returns {(picked: Picked[], place: Place) => void}
 */
export function withoutSystemFiles(add) {
  let addAnyway = () => {};
  const notice = find("#left-out");
  find("button", notice).addEventListener("click", () => {
    notice.hidden = true;
    addAnyway();
    find("#start").focus();
  });
  return (picked, place) => {
    const isSystem = (/** @type {Picked} */ { path }) => SYSTEM_FOLDER.test(path) || SYSTEM_FILE.test(path);
    const left = picked.filter(isSystem);
    addAnyway = () => add(left, place);
    const names = left.slice(0, MOST_NAMED).map(({ file }) => file.name);
    find("span", notice).textContent =
      `Left out ${format.files(left.length)} made by the system: ${names.join(", ")}${left.length > MOST_NAMED ? " and more" : ""}.`;
    notice.hidden = !left.length;
    add(
      picked.filter((one) => !isSystem(one)),
      place,
    );
  };
}
