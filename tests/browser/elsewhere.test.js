// The page in another browser, and its workbook in another program.

import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFile, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import puppeteer from "puppeteer-core";
import {
  PATIENCE_MS,
  eventually,
  program,
  scratchFolder,
} from "./harness/process.js";
import { Server } from "./harness/server.js";

const LIST = `Project,District,Cost,Votes
Café roof,North,"$42,000",90
=1+1,North,30000,60
Park,South,25000.5,50
`;

// Tabs between the cells, UTF-8, every text in quotes, and a file for each sheet.
const AS_TEXT =
  "csv:Text - txt - csv (StarCalc):9,34,76,1,,0,true,true,false,false,false,-1";

/**
 * Playwright drives only its own build of Firefox, and Puppeteer the system's.
 * @param {import("node:test").TestContext} t
 * @param {string} downloads
 */
async function openFirefox(t, downloads) {
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: program("FIREFOX", "firefox-esr", "firefox"),
    timeout: PATIENCE_MS,
    extraPrefsFirefox: {
      "browser.download.folderList": 2,
      "browser.download.dir": downloads,
    },
  });
  t.after(() => browser.close());
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  return page;
}

/**
 * Has LibreOffice open a workbook, and gives a way to read its sheets.
 * @param {string} folder
 * @param {string} stem Of the workbook in that folder.
 */
async function openInLibreOffice(folder, stem) {
  const profile = `-env:UserInstallation=${pathToFileURL(join(folder, "profile"))}`;
  await promisify(execFile)(
    program("SOFFICE", "soffice"),
    [profile, "--headless", "--convert-to", AS_TEXT, `${stem}.xlsx`],
    { cwd: folder, timeout: PATIENCE_MS },
  );
  return (/** @type {string} */ sheet) =>
    readFile(join(folder, `${stem}-${sheet}.csv`), "utf8");
}

test("a file becomes a plan in Firefox, and LibreOffice opens the download", async (t) => {
  const folder = await scratchFolder(t);
  await writeFile(join(folder, "town.csv"), LIST);
  const server = await Server.start(t);
  const page = await openFirefox(t, folder);
  /** @type {unknown[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error));
  /** @type {(selector: string, pattern: RegExp) => Promise<void>} */
  const shows = (selector, pattern) =>
    eventually(async () => {
      const text = await page.$eval(selector, (element) =>
        element.checkVisibility() ? element.textContent : "",
      );
      assert.match(text, pattern);
    });
  const goOn = () => page.locator("#import-form [type=submit]").click();

  await page.goto(server.url);
  await page.locator("#welcome-import").click();
  await page.waitForSelector("#import-form[open]");
  await (
    await page.$("input[type=file]")
  )?.uploadFile(join(folder, "town.csv"));
  await shows("#import-table", /Café roof/);
  await goOn();
  await page.locator("#import-capacity input").fill("100k");
  await page.locator("#import-budget .add").click();
  await page.locator("#import-budget input.amount").fill("50,000");
  await goOn();
  await shows("#import-preview", /67,000.5 of 100,000/);
  await goOn();
  await shows("#import-plan", /would drop Café roof/);
  await shows("#items", /2 of 3 items funded[^]*Café roof/);
  await goOn();
  await eventually(async () => {
    assert.deepEqual(await readdir(folder), ["town-plan.xlsx", "town.csv"]);
    assert.ok((await readFile(join(folder, "town-plan.xlsx"))).length > 0);
  });
  assert.deepEqual(faults, []);

  const sheet = await openInLibreOffice(folder, "town-plan");
  const rows = (await sheet("Plan"))
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  assert.deepEqual(
    rows.map((cells) => cells.slice(0, 5).join(" ")),
    [
      '"Project" "District" "Cost" "Votes" "Funded"',
      '"Café roof" "North" 42000 90 "yes"',
      '"=1+1" "North" 30000 60 "no"',
      '"Park" "South" 25000.5 50 "yes"',
    ],
  );
  assert.match(rows[2]?.[5] ?? "", /North/);
  assert.match(await sheet("Summary"), /^"Spent"\t67000.5\t/m);
});
