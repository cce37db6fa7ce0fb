// Asks for a link's password, or for a login, in the page, so that the chosen files and the answers stay.
import { find } from "../dom.js";
import { request } from "./request.js";

const form = /** @type {HTMLFormElement} */ (find("#unlock"));

/**
 * @param {() => void} then runs once the server has taken it
 * @param {(message: string) => void} fail
 */
export function askToUnlock(then, fail) {
  form.hidden = false;
  find("input", form).focus();
  form.onsubmit = async (event) => {
    event.preventDefault();
    const body = new URLSearchParams([...form.querySelectorAll("input")].map(({ name, value }) => [name, value]));
    try {
      await request("POST", String(form.getAttribute("action")), { body });
    } catch (error) {
      return fail(/** @type {Error} */ (error).message);
    }
    form.reset();
    then();
  };
}

export const hideUnlock = () => (form.hidden = true);
