// Adds and removes the rows of questions in the form for a request link.
import { announce, find } from "./dom.js";

const rows = find("#question-rows");
const add = find("#add-question");

/** @param {Element} row */
function enable(row) {
  const remove = find("button", row);
  remove.hidden = false;
  // A row that is left empty is dropped, but one with choices needs its question.
  const [label, choices] = [".label", ".choices"].map(
    (end) => /** @type {HTMLInputElement} */ (find(`[name$='${end}']`, row)),
  );
  choices.addEventListener("input", () => (label.required = choices.value.trim() !== ""));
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

/**
 * @param {boolean} isDocument
 * @param {number} number in the names of its inputs
 */
function addRow(isDocument, number = 1 + Math.max(0, ...[...inputs(rows)].map(({ name }) => parseInt(name.slice(1))))) {
  const template = /** @type {HTMLTemplateElement} */ (find("#new-question"));
  const row = /** @type {Element} */ (find(".question", template.content).cloneNode(true));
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

// A draft that comes back after a login has the rows that were there then.
find("#request-form").addEventListener("draft", (event) => {
  const numbers = /** @type {CustomEvent<string[]>} */ (event).detail.filter((name) => name.endsWith(".label"));
  rows.replaceChildren();
  numbers.forEach((name) => addRow(false, parseInt(name.slice(1))));
});
