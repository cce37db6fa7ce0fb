// Native dialogs whose form does some work, and stays open to say why if that fails.
import { find } from "../dom.js";
import { explain } from "./api.js";

export class Dialog {
  /** @param {string} selector */
  constructor(selector) {
    this.element = /** @type {HTMLDialogElement} */ (find(selector));
    this.form = /** @type {HTMLFormElement} */ (find("form", this.element));
  }

  /**
   * @template {Element} [T=HTMLElement]
   * @param {string} selector
   * @returns {T}
   */
  part(selector) {
    return find(selector, this.element);
  }

  /**
   * A part with nothing to say is hidden.
   * @param {string} selector
   * @param {string} text
   */
  say(selector, text) {
    Object.assign(this.part(selector), { textContent: text, hidden: !text });
  }

  /** @param {unknown} error */
  fail(error) {
    this.say("[role=alert]", explain(error));
  }

  /**
   * Resolves once the dialog has closed and its work has ended: to the work's result, or undefined if there is none.
   * @template T
   * @param {string} title
   * @param {(button: string, closed: AbortSignal) => Promise<T> | T} work
   * @returns {Promise<T | undefined>}
   */
  async ask(title, work) {
    const closed = new AbortController();
    /** @type {Promise<T | undefined> | undefined} */
    let working;
    /** @param {string} button */
    const attempt = async (button) => {
      this.fail("");
      try {
        const result = await work(button, closed.signal);
        this.element.close();
        return result;
      } catch (error) {
        this.fail(error);
        working = undefined;
      }
    };
    this.form.onsubmit = (event) => {
      event.preventDefault();
      working ??= Promise.resolve(event.submitter?.getAttribute("value") ?? "").then(attempt);
    };
    this.form.reset();
    this.say("h2", title);
    this.fail("");
    this.element.showModal();
    await this.#closing();
    closed.abort();
    return working;
  }

  /** The close event can come after the next key, which would find this action still under way. */
  #closing() {
    return new Promise((resolve) => {
      new MutationObserver((_, observer) => resolve(observer.disconnect())).observe(this.element, {
        attributeFilter: ["open"],
      });
    });
  }
}

document.addEventListener("click", ({ target }) => {
  /** @type {Element} */ (target).closest("[data-close]")?.closest("dialog")?.close();
});
