// Adds and removes the rows of questions in the form for a request link.
import { announce, find } from "./dom.js";

const rows = find("#question-rows");
const add = find("#add-question");

/** @param {Element} row */
function enable(row) {
  const remove = find("button", row);
  remove.hidden = false;
  remove.addEventListener("click", () => {
    row.remove();
    add.focus();
    announce("Question removed");
  });
}

/** @param {Element} row */
const inputs = (row) => row.querySelectorAll(/** @type {"input"} */ ("[name]"));

// A browser cannot point at a wrong input that is folded away, and would say nothing.
document.addEventListener(
  "invalid",
  ({ target }) => /** @type {Element} */ (target).closest("details")?.setAttribute("open", ""),
  true,
);

[...rows.children].forEach(enable);

/** @param {boolean} isDocument */
function addRow(isDocument) {
  const template = /** @type {HTMLTemplateElement} */ (find("#new-question"));
  const row = /** @type {Element} */ (find(".question", template.content).cloneNode(true));
  const number = 1 + Math.max(0, ...[...inputs(rows)].map(({ name }) => parseInt(name.slice(1))));
  for (const input of inputs(row)) input.name = input.name.replace("new", `q${number}`);
  if (isDocument) {
    /** @type {HTMLSelectElement} */ (find("[name$='.type']", row)).value = "file";
    /** @type {HTMLInputElement} */ (find("[name$='.required']", row)).checked = true;
  }
  enable(row);
  rows.append(row);
  find("label input", row).focus();
}

for (const button of [add, find("#add-document")]) {
  button.hidden = false;
  button.addEventListener("click", () => addRow(button !== add));
}
