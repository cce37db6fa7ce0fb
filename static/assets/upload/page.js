// Turns the plain form into a queue that can be paused, cancelled and retried.
import { announce, find } from "../dom.js";
import { adoptQuestions, checkAnswers, lockAnswers, readAnswers } from "./answers.js";
import * as attempt from "./attempt.js";
import { sendBatch } from "./batch.js";
import { emptyFolders, makeEmptyFolders } from "./folders.js";
import * as format from "./format.js";
import { Meter } from "./meter.js";
import { reveal, showFailure, showOutcome } from "./notices.js";
import { adoptDocuments } from "./places.js";
import { Queue } from "./queue.js";
import { RequestError } from "./request.js";
import { isLink, reloadSettings, settings } from "./settings.js";
import { listenForDocument, listenForFiles } from "./sources.js";
import { withoutSystemFiles } from "./system.js";
import { hideUnfinished, showUnfinished } from "./unfinished.js";
import { askToUnlock, hideUnlock } from "./unlock.js";

/** @typedef {"choosing" | "sending" | "paused" | "failed" | "stored"} State */

const meter = new Meter();
const queue = new Queue(settings, queueChanged);

/** @type {State} */
let state = "choosing";
let running = new AbortController();
let waiting = false;

/** @param {unknown} error */
const reason = (error) => (error instanceof Error ? error.message : String(error));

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

/** Says why the queue cannot be sent, by the limits as they are now, and resolves to whether it can. */
async function review() {
  showFailure(queue.objection());
  if (queue.objection()) await reloadSettings();
  showFailure(queue.objection());
  if (queue.lacksRoom) await showUnfinished(new Set(queue.items.map(({ held }) => held.id)), review);
  else hideUnfinished();
  return !queue.objection();
}

/** A change in mid-upload starts the batch again, which goes on from what the server has. */
function queueChanged() {
  const folders = emptyFolders.size ? ` and ${format.count(emptyFolders.size, "empty folder")}` : "";
  const summary = `${format.files(queue.items.length)}${folders} · ${format.size(queue.size)}`;
  find("#queued").hidden = !queue.items.length && !folders;
  find("#summary").textContent = summary;
  announce(`${summary} chosen`);
  review();
  running.abort();
  if (!queue.items.length && state !== "choosing") cancel();
  else if (state === "sending" && queue.objection()) enter("paused");
  else if (state === "sending") start();
}

async function start() {
  const run = (running = new AbortController());
  if (queue.objection() && (!(await review()) || run !== running)) return;
  const items = queue.items;
  const lack = items.length || !emptyFolders.size ? queue.lack() : "";
  showFailure(lack);
  if (lack || !checkAnswers()) return;
  const fields = readAnswers();
  const ticker = setInterval(showProgress, 250);
  waiting = false;
  hideUnlock();
  enter("sending");
  announce("Uploading");
  try {
    if (await wasStoredBefore()) return enter("choosing");
    showOutcome("");
    await makeEmptyFolders();
    if (!items.length) return finish("");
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
    finish(id);
  } catch (error) {
    if (run.signal.aborted) return;
    run.abort();
    enter("failed");
    await explain(error);
  } finally {
    clearInterval(ticker);
  }
}

/** @param {string} id of the upload, or "" if there were only folders to make */
function finish(id) {
  queue.items.forEach(({ held }) => held.forget());
  attempt.close();
  enter("stored");
  location.assign(id ? settings.done + id : String(settings.listing));
}

/**
 * Says why the upload has stopped, and offers what would let it go on.
 * @param {unknown} error
 */
async function explain(error) {
  const status = error instanceof RequestError ? error.status : 0;
  const locked = isLink ? "This link needs its password." : "Your login has expired.";
  showFailure(`The upload stopped. ${status === 401 ? locked : reason(error)}`);
  // An earlier request, before a pause or a change of the queue, may have been stored.
  const earlier = status >= 400 && status < 500 && attempt.isOpen() && (await attempt.cancel().catch(() => ""));
  if (earlier) {
    showFailure("");
    showOutcome("What you chose first has been stored already. Remove it from the list before you send more.", earlier);
  } else if (status === 401) {
    askToUnlock(start, showFailure);
  } else if (status === 400 && isLink) {
    const fresh = await reloadSettings();
    if (fresh) adoptQuestions(fresh);
    if (fresh) adoptDocuments(fresh).forEach((place) => listenForDocument(place, add));
  } else if (status === 413) {
    await reloadSettings();
    if (queue.objection()) await review();
  }
}

async function cancel() {
  running.abort();
  showFailure("");
  hideUnlock();
  enter("paused");
  try {
    const id = attempt.isOpen() && (await attempt.cancel());
    if (id) return finish(id);
  } catch (error) {
    return showFailure(`It is not known whether the upload was stored. ${reason(error)}`);
  }
  for (const item of queue.items) {
    item.held.discard();
    queue.showProgress(item, 0);
  }
  enter("choosing");
  showOutcome("Cancelled. Nothing was stored.");
}

const hurry = new AbortController();

/** @type {Promise<unknown> | undefined} the check on an upload that the page before this one left open */
let recovery;

/** Ends that check, and resolves to whether it has found the upload stored only now. */
async function wasStoredBefore() {
  hurry.abort();
  return Boolean(await recovery);
}

if (attempt.isOpen()) {
  showOutcome("Checking whether your last upload was stored…");
  recovery = attempt
    .recover(hurry.signal)
    .then(
      (id) => (showOutcome(id ? "Your last upload was stored." : "Your last upload was not stored.", id), id),
      (error) => showOutcome(`It is not known whether your last upload was stored. ${reason(error)}`),
    )
    .finally(() => (recovery = undefined));
}

const addFiles = withoutSystemFiles((picked, place) => queue.add(picked, place));

/** @type {import("./sources.js").Add} */
function add(picked, place, empty = []) {
  reveal();
  if (!isLink) empty.forEach((path) => emptyFolders.add(path));
  else if (empty.length)
    showOutcome(`Left out ${format.count(empty.length, "empty folder")}, since a link takes only files.`);
  addFiles(picked, place);
}

document.addEventListener("submit", (event) => {
  if (event.target !== find("#uploader")) return;
  event.preventDefault();
  if (state !== "sending" && state !== "stored") start();
});
find("#pause").addEventListener("click", ({ detail: clicks }) => {
  // It appears under the pointer, where a double click on Upload would hit it.
  if (clicks > 1) return;
  running.abort();
  enter("paused");
  announce("Paused");
});
find("#cancel").addEventListener("click", ({ detail: clicks }) => clicks > 1 || cancel());
find("#clear").addEventListener("click", () => {
  emptyFolders.clear();
  queue.remove(queue.items);
  find("#pick-files").focus();
});
// An upload under way stays in sight, since its end leaves the page.
find("#drop")
  .closest("dialog")
  ?.addEventListener("close", () => state === "sending" && reveal());
addEventListener("beforeunload", (event) => state === "sending" && event.preventDefault());
addEventListener("pageshow", (event) => event.persisted && state === "stored" && location.reload());
// Room may have been made in another tab.
addEventListener("focus", () => state === "choosing" && queue.lacksRoom && review());

find("#plain").hidden = true;
for (const part of document.querySelectorAll(".scripted")) part.removeAttribute("hidden");
listenForFiles(add, showFailure);
