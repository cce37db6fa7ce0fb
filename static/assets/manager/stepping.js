// Goes from a file's page to the previous or the next file, by button, arrow key or swipe.

const SHORTEST_SWIPE = 60;

/** These have their own use for arrow keys and for a finger that moves sideways. */
const BUSY = "input, select, textarea, audio, video, dialog";

/**
 * The page takes this one's place in the history, so that Back leads to the list after any number of steps.
 * @param {string} direction
 */
function step(direction) {
  const link = document.querySelector(/** @type {"a"} */ (`#${direction}-file`));
  if (link) location.replace(link.href);
}

/** @param {EventTarget | null} target */
function isBusy(target) {
  if (!(target instanceof Element)) return false;
  const wide = target.closest(".sheet, .markdown table");
  return Boolean(target.closest(BUSY) || (wide && wide.scrollWidth > wide.clientWidth));
}

/** @param {KeyboardEvent | MouseEvent} event */
const isModified = ({ altKey, ctrlKey, metaKey, shiftKey }) => altKey || ctrlKey || metaKey || shiftKey;

/** A finger on a zoomed page moves the view. */
const isZoomed = () => (visualViewport?.scale ?? 1) > 1.01;

function listenForSwipes() {
  /** @type {Touch | undefined} */
  let start;
  document.addEventListener("touchstart", ({ touches, target }) => {
    start = touches.length === 1 && !isBusy(target) && !isZoomed() ? touches[0] : undefined;
  });
  document.addEventListener("touchend", ({ changedTouches: [end] }) => {
    if (!start || getSelection()?.type === "Range") return;
    const across = end.clientX - start.clientX;
    if (Math.abs(across) > Math.max(SHORTEST_SWIPE, 2 * Math.abs(end.clientY - start.clientY)))
      step(across < 0 ? "next" : "previous");
  });
}

export function listenForSteps() {
  for (const direction of ["previous", "next"]) {
    document.querySelector(/** @type {"a"} */ (`#${direction}-file`))?.addEventListener("click", (event) => {
      if (isModified(event)) return;
      event.preventDefault();
      step(direction);
    });
  }
  document.addEventListener("keydown", (event) => {
    const direction = { ArrowLeft: "previous", ArrowRight: "next" }[event.key];
    if (direction && !isModified(event) && !isBusy(event.target)) step(direction);
  });
  listenForSwipes();
}
