// Uploads a file by tus and prints the id of its upload: node resume.mjs http://localhost:8083 FILE
// If the server has accounts, set PARTWISE_TOKEN.
// With INTERRUPT_AT=BYTES it cuts the connection there once, and resumes.
import { createReadStream } from "node:fs";
import { basename } from "node:path";
import { Upload } from "tus-js-client";

const [server, path] = process.argv.slice(2);
const token = process.env.PARTWISE_TOKEN;
let interruptAt = Number(process.env.INTERRUPT_AT ?? Infinity);

const upload = new Upload(createReadStream(path), {
  endpoint: `${server}/api/tus/`,
  headers: token ? { Authorization: `Bearer ${token}` } : {},
  metadata: { filename: basename(path) },
  chunkSize: interruptAt < Infinity ? 700_000 : Infinity,
  async onProgress(sent) {
    if (sent < interruptAt) return;
    interruptAt = Infinity;
    await upload.abort();
    console.error(`Interrupted at ${sent}`);
    upload.start();
  },
  onSuccess: ({ lastResponse }) => console.log(lastResponse.getHeader("Partwise-Upload")),
  onError(error) {
    console.error(error.message);
    process.exitCode = 1;
  },
});
upload.start();
