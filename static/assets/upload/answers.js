// The fields beside the files: a link's questions, or the note and the lifetime.

/** @returns {HTMLInputElement[]} */
const controls = () => [
  ...document.querySelectorAll(/** @type {"input"} */ ("#uploader fieldset :is(input, textarea, select)")),
];

/** Points at the first answer that the server would refuse, if there is one. The browser itself takes blanks for an answer. */
export function checkAnswers() {
  for (const control of controls()) {
    const blank = control.required && control.value !== "" && !/[^\p{Z}\p{Cc}\p{Cf}]/u.test(control.value);
    control.setCustomValidity(blank ? "Please answer this question." : "");
    control.oninput = () => control.setCustomValidity("");
    if (!control.reportValidity()) return false;
  }
  return true;
}

export function readAnswers() {
  const fields = new FormData();
  for (const { name, type, value, checked } of controls())
    fields.append(name, type === "checkbox" ? String(checked) : value);
  return fields;
}

/**
 * Takes over the questions that the link asks now, and keeps the answers.
 * @param {Element} fresh the form as the server renders it now
 */
export function adoptQuestions(fresh) {
  const questions = fresh.querySelector(".questions");
  if (!questions) return;
  const before = controls();
  const old = document.querySelector("#uploader .questions");
  if (old) old.replaceWith(questions);
  else document.querySelector("#uploader")?.prepend(questions);
  for (const control of controls()) {
    const earlier = before.find(({ name, type }) => name === control.name && type === control.type);
    if (earlier) Object.assign(control, { value: earlier.value, checked: earlier.checked });
  }
}

/** @param {boolean} locked */
export function lockAnswers(locked) {
  for (const group of document.querySelectorAll("#uploader fieldset")) group.toggleAttribute("disabled", locked);
}
