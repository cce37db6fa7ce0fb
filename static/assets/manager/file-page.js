// A file's page: sharing the file, stepping to its neighbours, and media that the browser cannot show.
import { find } from "../dom.js";
import { share } from "./sharing.js";
import { listenForSteps } from "./stepping.js";

/** @param {HTMLElement} button */
function offerSharing(button) {
  const open = () => share([{ path: String(button.dataset.path), id: button.dataset.id }]);
  button.addEventListener("click", open);
  find("#copied a").addEventListener("click", (event) => {
    event.preventDefault();
    open();
  });
  // An upload's page leads here to share one of its files.
  if (location.hash !== "#share") return;
  history.replaceState(null, "", location.pathname + location.search);
  open();
}

/** @param {HTMLImageElement | HTMLMediaElement} preview */
function replaceIfUnplayable(preview) {
  const check = async () => {
    const failed =
      preview instanceof HTMLImageElement
        ? await preview.decode().then(
            () => false,
            () => !preview.naturalWidth,
          )
        : preview.error?.code === MediaError.MEDIA_ERR_SRC_NOT_SUPPORTED;
    find(".stage").hidden = failed;
    find("#no-preview").hidden = !failed;
  };
  preview.addEventListener("error", check);
  check();
}

const button = document.querySelector(/** @type {"button"} */ ("#share-file"));
if (button) offerSharing(button);
const preview = document.querySelector(/** @type {"img" | "video"} */ (".stage > .preview"));
if (preview) replaceIfUnplayable(preview);
listenForSteps();
