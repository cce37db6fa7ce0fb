// Times in the reader's own zone and language.
const local = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export const zone = local.resolvedOptions().timeZone;

/** @param {ParentNode} within */
export function localTimes(within) {
  for (const time of within.querySelectorAll("time")) {
    time.textContent = local.format(new Date(time.dateTime));
  }
}
