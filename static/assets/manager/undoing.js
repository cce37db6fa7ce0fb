// Takes back a delete, or a move that replaced something.
import * as format from "../upload/format.js";
import * as api from "./api.js";
import { quoted } from "./paths.js";

/**
 * What was done to one entry. It is plain data, so that it can be carried to another page.
 * @typedef {object} Step
 * @property {api.Entry} entry as it was before
 * @property {string} [movedTo] where it is now, unless it was deleted
 * @property {string} [trashed] the item of the trash that holds the entry, or else what the entry replaced
 */

/** @param {unknown} error */
function whyNotMovedBack(error) {
  if (api.is(error, 409)) return "Its former name is taken.";
  return api.is(error, 412) ? "It has changed since it was moved." : api.explain(error);
}

/**
 * The last step goes first. A moved entry leaves before what it replaced returns, so that each gets its name back.
 * @param {Step[]} steps
 * @returns {Promise<import("./report.js").Outcome>}
 */
export async function undo(steps) {
  /** @type {Step[]} those that are worth another try */
  const again = [];
  const faults = [];
  const renamed = [];
  /** @type {api.Entry | undefined} */
  let at;
  let done = 0;
  let stopped = false;
  for (const step of [...steps].reverse()) {
    const { entry, trashed } = step;
    let { movedTo } = step;
    if (stopped) {
      again.unshift(step);
      continue;
    }
    try {
      const former = movedTo ?? entry.path;
      if (movedTo) await api.move({ ...entry, path: movedTo, asOf: undefined }, entry.path);
      if (movedTo) at = entry;
      movedTo = undefined;
      const path = trashed ? await api.restore(trashed) : former;
      if (path !== former) renamed.push(`${quoted(former)} was taken, so it is back as ${quoted(path)}.`);
      if (!step.movedTo) at = { ...entry, path };
      done++;
    } catch (error) {
      const reason = movedTo ? whyNotMovedBack(error) : api.explain(error);
      const kept = step.movedTo ? " What it replaced is still in the trash." : " It is still in the trash.";
      faults.push(`${quoted(entry.path)}: ${reason}${trashed && !api.is(error, 404) ? kept : ""}`);
      // Once the entry is back, all that is left to do is to restore what stood where it went.
      const rest = movedTo ? step : { entry: { ...entry, path: step.movedTo ?? entry.path }, trashed };
      if (!api.is(error, 404, 412)) again.unshift(rest);
      stopped = api.isGeneral(error);
    }
  }
  const some = done || at ? "Only part of it was undone." : "That could not be undone.";
  const notes = renamed.length > 1 ? [`${format.count(renamed.length, "name")} were taken, and got numbers.`] : renamed;
  return { message: [faults.length ? some : "Undone.", ...notes].join(" "), faults, at, undo: again };
}
