// A job for the generated TypeScript client. The script run beside it builds both.
import assert from "node:assert/strict";
import { randomUUID } from "node:crypto";
import { Configuration, FilesApi, FoldersApi, LinksApi, PublicApi, TrashApi, UploadsApi } from "./index";

const TEXT = "Grüße";
const client = new Configuration({ basePath: process.env.PARTWISE_URL, accessToken: process.env.PARTWISE_TOKEN });
const uploads = new UploadsApi(client);
const files = new FilesApi(client);
const links = new LinksApi(client);
const anyone = new PublicApi(client);

const tokenOf = (url: string | null) => String(url).replace(/.*\//, "");
const isText = async (download: Promise<Blob>) => assert.equal(await (await download).text(), TEXT);

async function main() {
  const job = randomUUID();
  const content = new File([TEXT], "note.txt");

  const form = await uploads.createUpload({ file: [content], expires: "1d" });
  const put = await files.putFile({ path: `${job}/a b.txt`, body: content });
  const { id } = put.files[0];
  assert.deepEqual([form.files[0].sentPath, form.files[0].size], [content.name, content.size]);
  await isText(files.getContent({ id }));
  await isText(files.getPath({ path: `${job}/a b.txt` }));

  await uploads.changeUpload({ id: form.id, uploadChange: { fields: { job } } });
  const found = await uploads.listUploads({ field: [`job=${job}`] });
  assert.deepEqual(found.uploads.map((upload) => upload.id), [form.id]);
  const folder = await new FoldersApi(client).listFolder({ path: job });
  assert.ok("next" in folder && folder.files[0].id === id);

  const request = await links.createRequest({ newRequest: { expiresIn: "7d", maxBytes: "10GB" } });
  assert.equal(request.maxBytes, 10 * 2 ** 30);
  const receipt = await anyone.sendToRequest({ token: tokenOf(request.url), file: [content] });
  assert.equal(receipt.files[0].size, content.size);

  const share = await links.createShare({ newShare: { uploadId: put.id, expiresIn: "1h" } });
  await isText(anyone.getShared({ token: tokenOf(share.url) }));
  await isText(anyone.getSigned({ token: tokenOf((await files.signAddress({ id, newAddress: {} })).url) }));

  const deletion = await files.deleteFileRaw({ id });
  await new TrashApi(client).restoreTrashItem({ id: String(deletion.raw.headers.get("Partwise-Trash")) });
  await isText(files.getContent({ id }));
  console.log("The TypeScript client has done its job.");
}

main();
