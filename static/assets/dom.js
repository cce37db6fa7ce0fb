/**
 * The element that the page is known to have.
 * @template {Element} [T=HTMLElement]
 * @param {string} selector
 * @param {ParentNode} [within]
 * @returns {T}
 */
export function find(selector, within = document) {
  const element = within.querySelector(selector);
  if (!element) throw new Error(`The page has no ${selector}`);
  return /** @type {T} */ (element);
}

/**
 * Has a screen reader say the text.
 * @param {string} text
 */
export function announce(text) {
  find("#announcer").textContent = text;
}

/** Where the page's space is, with a slash at the end. */
export const ROOT = String(document.body.dataset.root);
