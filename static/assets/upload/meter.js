// The progress bar, with speed and time left.
import { find } from "../dom.js";
import * as format from "./format.js";

const WINDOW_MS = 5000;

export class Meter {
  #bar = /** @type {HTMLProgressElement} */ (find("#progress"));
  #text = find("#pace");

  /** @type {{time: number, moved: number}[]} */
  #samples = [];

  /** Bytes that went over the wire. Those that the server had already say nothing about the speed. */
  moved = 0;

  /**
   * @param {number} sent
   * @param {number} total
   * @param {string} halt why nothing moves, or ""
   */
  show(sent, total, halt) {
    const time = performance.now();
    this.#samples = halt ? [] : this.#samples.filter((sample) => time - sample.time < WINDOW_MS);
    const [oldest] = this.#samples;
    this.#samples.push({ time, moved: this.moved });
    const speed = oldest && time > oldest.time ? (1000 * (this.moved - oldest.moved)) / (time - oldest.time) : 0;
    const pace = speed > 0 ? `${format.size(speed)}/s · ${format.duration((total - sent) / speed)} left` : "Sending…";
    this.#bar.value = total ? sent / total : 0;
    this.#text.textContent = `${format.size(sent)} of ${format.size(total)} · ${halt || (sent < total ? pace : "Storing…")}`;
  }
}
