// The keys of a desktop's file manager, while the focus is in the list.
import { find } from "../dom.js";
import { act, undoLast } from "./actions.js";
import { mayDelete } from "./deleting.js";
import { entryOf, rowOf, rows } from "./listing.js";
import { openMenu } from "./menu.js";
import { isSelected, select, selected, tick } from "./selection.js";

/**
 * The row that an arrow, Home or End leads to.
 * @param {HTMLLIElement} row
 * @param {string} key
 */
function neighbour(row, key) {
  const all = rows();
  const at = all.indexOf(row);
  const across = all.filter(({ offsetTop }) => offsetTop === all[0].offsetTop).length;
  const sideways = across > 1 ? 1 : 0;
  const to = {
    ArrowDown: at + across,
    ArrowUp: at - across,
    ArrowRight: at + sideways,
    ArrowLeft: at - sideways,
    Home: 0,
    End: all.length - 1,
  }[key];
  return to === undefined ? undefined : all[Math.max(0, Math.min(to, all.length - 1))];
}

/**
 * Whether the key was one of ours.
 * @param {KeyboardEvent} event
 * @param {boolean} mayChange
 */
function handle({ key, target, shiftKey, ctrlKey, metaKey, altKey }, mayChange) {
  const row = rowOf(target);
  const chosen = row && !selected().length ? [row] : selected();
  const next = row && !altKey && !metaKey && neighbour(row, key);
  if (next) {
    if (shiftKey) {
      tick(row, true, false);
      tick(next, true, true);
    }
    find(target instanceof HTMLInputElement ? "input" : "a.name", next).focus();
  } else if (key === "a" && (ctrlKey || metaKey)) select(() => true);
  else if (key === " " && row && target instanceof HTMLAnchorElement) tick(row, !isSelected(row), shiftKey);
  else if (key === "Escape") {
    select(() => false);
    if (!row) find("#select-all").focus();
  } else if (key === "Delete" && mayDelete && chosen.length) act("delete", chosen.map(entryOf));
  else if (key === "F2" && mayChange && (row || chosen.length === 1)) act("rename", [entryOf(row ?? chosen[0])]);
  else if ((key === "ContextMenu" || (key === "F10" && shiftKey)) && mayChange && row)
    openMenu(find("[data-action=menu]", row));
  else if (key === "m" && !ctrlKey && !metaKey && !altKey && mayChange && chosen.length)
    act("move", chosen.map(entryOf));
  else return false;
  return true;
}

/** @param {boolean} mayChange */
export function listenForKeys(mayChange) {
  find("#manager").addEventListener("keydown", (event) => handle(event, mayChange) && event.preventDefault());
  // Undo works wherever the focus is, except where there may be typing to undo.
  document.addEventListener("keydown", ({ key, ctrlKey, metaKey, shiftKey, target }) => {
    const typing = target instanceof Element && target.closest("dialog, .finder");
    if (key === "z" && (ctrlKey || metaKey) && !shiftKey && !typing) undoLast();
  });
}
