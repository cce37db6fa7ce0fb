// The one menu of actions, which opens beside the button of a row or of the open folder.
import { find } from "../dom.js";
import { act } from "./actions.js";
import { entryOf, openFolder, rowOf } from "./listing.js";
import { counted } from "./report.js";
import { withSelection } from "./selection.js";

const GAP = 4;

/**
 * @param {HTMLElement} menu
 * @param {HTMLElement} opener
 */
function place(menu, opener) {
  const { top, bottom, right } = opener.getBoundingClientRect();
  const fitsBelow = bottom + GAP + menu.offsetHeight < innerHeight;
  menu.style.top = `${scrollY + (fitsBelow ? bottom + GAP : Math.max(0, top - GAP - menu.offsetHeight))}px`;
  menu.style.left = `${scrollX + Math.max(GAP, right - menu.offsetWidth)}px`;
}

/**
 * The menu of a selected row acts on the whole selection.
 * @param {HTMLElement} opener
 */
export function openMenu(opener) {
  const row = rowOf(opener);
  const entries = row ? withSelection(row).map(entryOf) : [openFolder()];
  const several = entries.length > 1;
  const menu = find("#menu");
  menu.ariaLabel = several ? `Actions for ${counted(entries)}` : "Actions";
  Object.assign(find("small", menu), { textContent: `${counted(entries)} selected`, hidden: !several });
  find("[data-choice=rename]", menu).hidden = several;
  const items = [...menu.querySelectorAll("button")].filter((item) => !item.hidden);
  const close = () => {
    menu.hidePopover();
    opener.focus();
  };
  menu.onclick = ({ target }) => {
    const action = /** @type {HTMLElement} */ (target).dataset.choice;
    if (!action) return;
    close();
    act(action, entries);
  };
  // On Windows, the menu key would open the browser's own menu over this one.
  menu.oncontextmenu = (event) => event.preventDefault();
  menu.onkeydown = (event) => {
    const at = items.findIndex((item) => item === document.activeElement);
    const next = { ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: -1 }[event.key];
    if (next !== undefined) items.at(next % items.length)?.focus();
    else if (event.key === "Tab" || event.key === "Escape") close();
    else return;
    event.preventDefault();
  };
  opener.focus();
  menu.showPopover();
  place(menu, opener);
  window.onresize = () => place(menu, opener);
  items[0].focus();
}
