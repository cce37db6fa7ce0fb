// Runs the main flows of the pages in Firefox, which the browser tests' Playwright cannot drive.
// usage: node bench/firefox.js      Run ./mvnw package first. It needs firefox-esr or firefox on the PATH.
/* global document */
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import puppeteer from "puppeteer-core";
import { partwise } from "./lib/server.js";
import { emptyFolder, MIB, ROOT, run } from "./lib/tools.js";

const PASSWORD = "a long password";
const SHOTS = join(ROOT, "target/screenshots");
const work = emptyFolder("firefox");
mkdirSync(SHOTS, { recursive: true });

const [server, browser] = await Promise.all([
  partwise(work, { jvm: ["-Xmx256m", "-XX:TieredStopAtLevel=1"], settings: [`partwise.admin.password=${PASSWORD}`] }),
  puppeteer.launch({
    browser: "firefox",
    executablePath: (await run(["sh", "-c", "command -v firefox-esr || command -v firefox"])).trim(),
    // The browser's own services reach nothing.
    extraPrefsFirefox: { "network.dns.disabled": true },
  }),
]);
const base = server.url.replace("localhost", "127.0.0.1");
const page = await browser.newPage();
await page.setViewport({ width: 1100, height: 720 });

/** @type {unknown[]} */
const faults = [];
page.on("pageerror", (error) => faults.push(error));
page.on("dialog", (dialog) => dialog.accept());

/** @type {(route: string) => Promise<any>} */
const api = async (route) =>
  (await fetch(base + route, { headers: { Authorization: `Basic ${btoa(`admin:${PASSWORD}`)}` } })).json();

/** @param {string} text */
const sees = (text) =>
  page.waitForFunction(
    (wanted) => document.readyState === "complete" && document.body.innerText.includes(wanted),
    {},
    text,
  );

/** @type {(text: string, kind?: string) => Promise<void>} */
const press = (text, kind = "button") =>
  page.locator(`::-p-xpath(//${kind}[normalize-space()="${text}" or @aria-label="${text}"])`).click();

/** @type {(selector: string, text: string) => Promise<void>} */
const type = (selector, text) => page.locator(selector).fill(text);

/** @type {(input: string, name: string, content: Buffer | string) => Promise<void>} */
async function choose(input, name, content) {
  writeFileSync(join(work, name), content);
  await (await page.$(/** @type {"input"} */ (input)))?.uploadFile(join(work, name));
  await sees(name);
}

/** @param {string} name */
const photograph = (name) => page.screenshot({ path: `${SHOTS}/firefox-${name}.png` });

/** @type {Record<string, () => Promise<void>>} each builds on those before it */
const FLOWS = {
  async "log in and upload a small file and a large one"() {
    await page.goto(base);
    await type("[name=username]", "admin");
    await type("[name=password]", PASSWORD);
    await press("Log in");
    await sees("Drop files");
    await choose("#files", "note.txt", "first file");
    await choose("#files", "large.bin", randomBytes(6 * MIB));
    await photograph("upload");
    await press("Upload");
    await sees("2 files stored");
    assert.deepEqual(
      (await api("/api/files")).files.map((/** @type {{size: number}} */ { size }) => size),
      [6 * MIB, 10],
    );
  },
  async "make a folder, delete a file and undo that"() {
    await page.goto(`${base}/browse`);
    await press("New folder");
    await type("#name-dialog input", "Papers");
    await page.keyboard.press("Enter");
    await sees("Created");
    await press("Actions for note.txt");
    await page.locator("[data-choice=delete]").click();
    await page.locator("#delete-dialog[open] [type=submit]").click();
    await sees("Deleted");
    await photograph("browse");
    await press("Undo");
    await sees("Undone");
    await press("note.txt", "a");
    await sees("first file");
  },
  async "share a file and open the link"() {
    await page.locator("#share-file").click();
    await press("Create share link");
    await sees("Your link is ready");
    await page.goto((await api("/api/shares")).shares[0].url);
    await sees("note.txt");
  },
  async "ask a recipient for a document, who sends it"() {
    await page.goto(`${base}/links`);
    await type("[name=title]", "Tax papers");
    await press("Add a document");
    await page.keyboard.type("Passport");
    await photograph("link-form");
    await press("Request files");
    await sees("Your link is ready");
    await press("Add recipients", "a");
    await sees("No recipients yet");
    await type("[name=recipients]", "Ada, ada@example.org");
    await press("Add");
    await sees("0 of 1 complete");
    const list = page.url();
    await page.goto(
      (await api(`/api/requests/${(await api("/api/requests")).requests[0].id}/recipients`)).recipients[0].url,
    );
    await choose("[name=passport]", "scan.txt", "a scan");
    await photograph("recipient-upload");
    await press("Upload");
    await sees("Nothing is missing");
    await page.goto(list);
    await sees("1 of 1 complete");
  },
};

try {
  for (const [name, flow] of Object.entries(FLOWS)) {
    await flow();
    assert.deepEqual(faults, []);
    console.log(`Firefox can ${name}`);
  }
} catch (error) {
  await photograph("failure");
  throw error;
} finally {
  await browser.close();
  await server.stop();
}
rmSync(work, { recursive: true });
