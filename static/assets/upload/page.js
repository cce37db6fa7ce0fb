// Turns the plain form into a queue that can be paused, cancelled and retried.
import { announce, find } from "../dom.js";
import { checkAnswers, lockAnswers, readAnswers } from "./answers.js";
import { sendBatch } from "./batch.js";
import * as format from "./format.js";
import { Meter } from "./meter.js";
import { Queue } from "./queue.js";
import { listenForFiles } from "./sources.js";
import { withoutSystemFiles } from "./system.js";

/** @typedef {"choosing" | "sending" | "paused" | "failed" | "stored"} State */

// Not on the form, whose own members give way to inputs of the same name.
const settings = find("#drop").dataset;
const meter = new Meter();
const queue = new Queue(settings, queueChanged);

/** @type {State} */
let state = "choosing";
let running = new AbortController();
let waiting = false;

/** The form may be in a dialog, and files can be dropped or pasted while that is closed. */
function reveal() {
  const dialog = find("#drop").closest("dialog");
  if (!dialog || dialog.open) return;
  dialog.showModal();
  find(state === "sending" ? "#pause" : "#start").focus();
}

/** @param {string} message */
function showFailure(message) {
  if (message) reveal();
  Object.assign(find("#failure"), { textContent: message, hidden: !message });
  if (message) find("#failure").scrollIntoView({ block: "nearest" });
}

/** @param {string} detail the server's, which names types and members in brackets for programmers */
function forPeople(detail) {
  const hint = detail.startsWith("The question") ? " If you do not see that question, reload the page." : "";
  return detail.replace(/ \([a-z*]+[/_][\w./*+, -]+\)(?=\.( |$))/g, "") + hint;
}

function showProgress() {
  const halt = {
    paused: "Paused",
    failed: "Stopped",
    choosing: "",
    stored: "",
    sending: waiting ? "Waiting for the connection…" : "",
  }[state];
  meter.show(
    queue.items.reduce((sum, { sent }) => sum + sent, 0),
    queue.size,
    halt,
  );
}

/** @param {State} next */
function enter(next) {
  const focusWasOnControls = document.activeElement?.matches("#start, #pause, #cancel");
  state = next;
  const busy = next === "sending" || next === "stored";
  Object.assign(find("#start"), {
    hidden: busy,
    textContent: next === "paused" ? "Resume" : next === "failed" ? "Retry" : "Upload",
  });
  find("#pause").hidden = next !== "sending";
  find("#cancel").hidden = next === "choosing" || next === "stored";
  find("#meter").hidden = next === "choosing";
  lockAnswers(busy);
  if (focusWasOnControls) find(busy ? "#pause" : "#start").focus();
  showProgress();
}

/** A change in mid-upload starts the batch again, which goes on from what the server has. */
function queueChanged() {
  const summary = `${format.files(queue.items.length)} · ${format.size(queue.size)}`;
  find("#queued").hidden = !queue.items.length;
  find("#summary").textContent = summary;
  announce(`${summary} chosen`);
  showFailure(queue.objection());
  running.abort();
  if (!queue.items.length) enter("choosing");
  else if (state === "sending" && queue.objection()) enter("paused");
  else if (state === "sending") start();
}

async function start() {
  const items = queue.items;
  const objection = queue.objection() || queue.lack();
  showFailure(objection);
  if (objection || !checkAnswers()) return;
  const fields = readAnswers();
  const run = (running = new AbortController());
  const ticker = setInterval(showProgress, 250);
  waiting = false;
  enter("sending");
  announce("Uploading");
  try {
    const id = await sendBatch(items, fields, String(settings.api), run.signal, {
      progress(item, sent, moved) {
        waiting = false;
        meter.moved += moved ? Math.max(0, sent - item.sent) : 0;
        queue.showProgress(item, sent);
      },
      waiting() {
        if (!waiting) announce("Waiting for the connection. The upload will go on by itself.");
        waiting = true;
      },
    });
    items.forEach(({ held }) => held.forget());
    enter("stored");
    location.assign(settings.done + id);
  } catch (error) {
    if (run.signal.aborted) return;
    run.abort();
    enter("failed");
    showFailure(`The upload stopped. ${forPeople(error instanceof Error ? error.message : String(error))}`);
  } finally {
    clearInterval(ticker);
  }
}

document.addEventListener("submit", (event) => {
  if (event.target !== find("#uploader")) return;
  event.preventDefault();
  if (state !== "sending" && state !== "stored") start();
});
find("#pause").addEventListener("click", () => {
  running.abort();
  enter("paused");
  announce("Paused");
});
find("#cancel").addEventListener("click", () => {
  running.abort();
  for (const item of queue.items) {
    item.held.discard();
    queue.showProgress(item, 0);
  }
  showFailure("");
  enter("choosing");
  announce("Cancelled");
});
find("#clear").addEventListener("click", () => {
  queue.remove(queue.items);
  find("#pick-files").focus();
});
// An upload under way stays in sight, since its end leaves the page.
find("#drop")
  .closest("dialog")
  ?.addEventListener("close", () => state === "sending" && reveal());
addEventListener("beforeunload", (event) => state === "sending" && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && state === "stored" && location.reload());

find("#plain").hidden = true;
for (const part of document.querySelectorAll(".scripted")) part.removeAttribute("hidden");
listenForFiles(
  withoutSystemFiles((picked, place) => {
    reveal();
    queue.add(picked, place);
  }),
  showFailure,
);
