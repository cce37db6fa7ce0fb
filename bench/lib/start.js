// Times a new process: until it answers, and then its first upload and its first page.
import { join } from "node:path";
import { partwise } from "./server.js";
import { ROOT, curl, emptyFolder, spread } from "./tools.js";

/**
 * The first start, which makes the catalog, is given apart.
 * @param {number} rounds
 */
export async function measureStart(rounds) {
  const folder = emptyFolder("speed/start");
  const runs = [];
  for (let round = 0; round <= rounds; round++) {
    const server = await partwise(folder);
    const memory = server.memory("VmRSS");
    const upload = (await curl("-F", `file=@${join(ROOT, "README.md")}`, `${server.url}/api/uploads`)).seconds;
    const page = (await curl(`${server.url}/`)).seconds;
    runs.push([server.startSeconds, upload, page, memory]);
    await server.stop("SIGTERM");
  }
  const [first, ...later] = runs;
  const [start, upload, page, memory] = first.map((_, i) => spread(later.map((figures) => figures[i])));
  console.log(
    `\nSeconds: the start ${start}, on a new folder ${first[0].toFixed(2)}; then at once an upload ${upload}, and a page ${page}. Resident ${memory} MB.`,
  );
}
