// Keeps a share's count of downloads left current. A download does not leave the page, so nothing else would.
import { find } from "../dom.js";

/** The server counts a download when its request arrives, which no event tells. */
const WAITS_MS = [200, 400, 800, 1600, 3200, 6400];

const left = find("#left");

/** Resolves to whether the count has changed. */
async function update() {
  const reply = await fetch(location.href, { headers: { Accept: "text/html" } });
  const page = new DOMParser().parseFromString(await reply.text(), "text/html");
  const now = reply.status === 410 ? "No downloads left" : page.querySelector("#left")?.textContent;
  if (!now || now === left.textContent) return false;
  left.textContent = now;
  return true;
}

/** Without a connection, the count stays as it was. */
const tryUpdate = () => update().catch(() => false);

document.addEventListener("submit", async () => {
  for (const wait of WAITS_MS) {
    await new Promise((resolve) => setTimeout(resolve, wait));
    if (await tryUpdate()) return;
  }
});
// This also fires when Back restores the page from the browser's memory.
document.addEventListener("visibilitychange", () => document.hidden || tryUpdate());
