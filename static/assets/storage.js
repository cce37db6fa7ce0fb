/**
 * Uses the browser's storage, which may be switched off or full. Nothing is kept there that a page cannot do without.
 * @template T
 * @param {() => T} use
 */
export function tryStorage(use) {
  try {
    return use() ?? undefined;
  } catch {
    return undefined;
  }
}
