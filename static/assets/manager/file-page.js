// On a file's page, Share makes a link for that file alone.
import { find } from "../dom.js";
import { share } from "./sharing.js";

const button = find("#share-file");
button.addEventListener("click", () => share([{ path: String(button.dataset.path), id: button.dataset.id }]));
