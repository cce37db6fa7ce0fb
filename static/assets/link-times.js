// Lets a link's times be chosen in the browser's zone. The server fills the form in in UTC.
import { find } from "./dom.js";
import { zone } from "./times.js";

/** @param {string} name */
const input = (name) => /** @type {HTMLInputElement} */ (find(`[name=${name}]`));

/** @param {Date} time */
const onTheClock = (time) => new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 16);

// A form that comes back with an error is in the browser's zone already.
if (input("zone").defaultValue === "UTC") {
  for (const time of document.querySelectorAll(/** @type {"input"} */ ("[type=datetime-local]"))) {
    if (time.defaultValue) time.defaultValue = onTheClock(new Date(`${time.defaultValue}Z`));
  }
  input("zone").value = zone;
}
find(".zone").textContent = `(${input("zone").value.replaceAll("_", " ")})`;

// The expiry is a duration or a time, so choosing one takes back the other.
const [span, end] = [input("expires_in"), input("expires_at")];
span.addEventListener("input", () => (end.value = span.value ? "" : end.defaultValue));
end.addEventListener("input", () => (span.value = ""));

// The week that a new link gets by default must not close it before its files are due.
const due = document.querySelector(/** @type {"input"} */ ("[name=due_at]"));
due?.addEventListener("input", () => {
  if (due.value && span.value === span.defaultValue && !end.value) span.value = "";
});
