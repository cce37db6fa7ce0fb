// The trash's selection: one box for all of its items, and buttons that wait for a choice.
import { find } from "./dom.js";

const all = /** @type {HTMLInputElement} */ (find("#select-all"));
const boxes = [...document.querySelectorAll(/** @type {"input"} */ (".trash [type=checkbox]"))];

function update() {
  const count = boxes.filter((box) => box.checked).length;
  find("#selected")
    .querySelector("[name=_ask]")
    ?.setAttribute("value", `Delete ${count} selected ${count === 1 ? "item" : "items"} for good?`);
  all.checked = count === boxes.length;
  all.indeterminate = count > 0 && !all.checked;
  find("#selected")
    .querySelectorAll("button")
    .forEach((button) => (button.disabled = !count));
}

all.addEventListener("change", () => boxes.forEach((box) => (box.checked = all.checked)));
addEventListener("change", update);
addEventListener("pageshow", update);
