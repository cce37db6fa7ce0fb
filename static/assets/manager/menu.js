// The one menu of actions, which opens beside the button of a row or of the open folder.
import { find } from "../dom.js";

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
 * @param {HTMLElement} opener
 * @param {(action: string) => void} choose
 */
export function openMenu(opener, choose) {
  const menu = find("#menu");
  const items = [...menu.querySelectorAll("button")];
  const close = () => {
    menu.hidePopover();
    opener.focus();
  };
  menu.onclick = ({ target }) => {
    const action = /** @type {HTMLElement} */ (target).dataset.choice;
    if (!action) return;
    close();
    choose(action);
  };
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
