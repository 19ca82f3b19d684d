// The dashboard in headless Chromium.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { after } from "node:test";
import { chromium } from "playwright-core";
import { PATIENCE_MS, eventually, program } from "./process.js";

/** @import { TestContext } from "node:test" */
/** @import { BrowserContextOptions, Page, Route } from "playwright-core" */
/** @import { Server } from "./server.js" */

const browser = await chromium.launch({
  executablePath: program("CHROMIUM", "chromium"),
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

export class Dashboard {
  /** @param {Page} page */
  constructor(page) {
    this.page = page;
    this.dialog = page.locator("dialog[open]");
  }

  /**
   * Each has a fresh profile. The test fails on an uncaught error, a breach of the content security
   * policy, or a request to another host.
   * @param {TestContext} t
   * @param {Server} server
   * @param {BrowserContextOptions & {hash?: string}} [options]
   */
  static async open(t, server, { hash = "", ...options } = {}) {
    const context = await browser.newContext(options);
    context.setDefaultTimeout(PATIENCE_MS);
    const page = await context.newPage();
    /** @type {string[]} */
    const faults = [];
    page.on("pageerror", (error) => faults.push(String(error.stack)));
    page.on("console", (message) => {
      const isRefusal = message.text().startsWith("Failed to load resource");
      if (message.type() === "error" && !isRefusal) faults.push(message.text());
    });
    page.on("request", (request) => {
      if (!request.url().startsWith(server.url)) faults.push(request.url());
    });
    t.after(async () => {
      await context.close();
      assert.deepEqual(faults, []);
    });
    await page.goto(`${server.url}/${hash}`);
    return new Dashboard(page);
  }

  /**
   * A button of the open dialog, or else of the page.
   * @param {string} name
   */
  button(name) {
    const scope = this.page.locator(
      "dialog[open], body:not(:has(dialog[open]))",
    );
    return scope.getByRole("button", { name, exact: true });
  }

  /** @param {string} name */
  press(name) {
    return this.button(name).click();
  }

  /** @param {string} name */
  field(name) {
    return this.dialog.locator(`[name=${name}]`);
  }

  /** @param {Record<string, string>} values */
  async fill(values) {
    for (const [name, value] of Object.entries(values)) {
      await this.field(name).fill(value);
    }
  }

  /**
   * Presses a dialog's button, and waits for the dialog to close.
   * @param {string} name
   */
  async submit(name) {
    await this.dialog.waitFor();
    await this.press(name);
    await this.dialog.waitFor({ state: "hidden" });
  }

  /**
   * Drops a file on the page.
   * @param {string} name
   * @param {string} text
   */
  async drop(name, text) {
    await this.page.locator("#import").waitFor();
    const dataTransfer = await this.page.evaluateHandle(
      ({ name, text }) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([text], name));
        return transfer;
      },
      { name, text },
    );
    await this.page.dispatchEvent("main", "drop", { dataTransfer });
    await this.shows("#import-file", new RegExp(name));
  }

  /**
   * Picks a file in the import's first step.
   * @param {string} name
   * @param {string} text
   */
  async choose(name, text) {
    const file = { name, mimeType: "text/csv", buffer: Buffer.from(text) };
    await this.field("file").setInputFiles(file);
    await this.shows("#import-file", new RegExp(name));
  }

  /**
   * Lets the next such request reach the server, and loses its answer.
   * @param {RegExp} url
   */
  loseAnswer(url) {
    /** @param {Route} route */
    const lose = (route) => route.fetch().then(() => route.abort());
    return this.page.route(url, lose, { times: 1 });
  }

  /**
   * Presses the import's main button, and waits for the step that follows.
   * @param {"Next" | "Preview" | "Confirm"} name
   */
  async advance(name) {
    const step = { Next: "budget", Preview: "preview", Confirm: "plan" }[name];
    await this.dialog.locator("form[aria-busy=false]").waitFor();
    await this.press(name);
    await this.page.locator(`#import-${step}`).waitFor();
  }

  /**
   * Adds a rule, in an import or in Settings.
   * @param {{kind?: string, column?: string, group?: string, amount?: string}} rule
   */
  async addRule({ kind, column, group, amount }) {
    await this.dialog.locator(".rules .add").click();
    const row = this.dialog.locator(".rules li").last();
    if (kind) await row.locator(".kind").selectOption(kind);
    if (column) await row.locator(".column").selectOption(column);
    if (group) await row.locator(".group").fill(group);
    if (amount) await row.locator(".amount").fill(amount);
  }

  /**
   * Waits until the dialog has just these rules, each as its fields read.
   * @param {string[]} rules
   */
  listsRules(rules) {
    return eventually(async () => {
      const texts = await this.dialog.locator(".rules li").evaluateAll((rows) =>
        rows.map((row) => {
          const fields = row.querySelectorAll(
            /** @type {"input"} */ (":is(select, input):not([hidden])"),
          );
          return Array.from(fields, ({ value }) => value)
            .filter(Boolean)
            .join(" ");
        }),
      );
      assert.deepEqual(texts, rules);
    });
  }

  /**
   * Presses a button, and gives the file that the browser saves.
   * @param {string} name
   */
  async download(name) {
    const [saved] = await Promise.all([
      this.page.waitForEvent("download"),
      this.press(name),
    ]);
    return {
      name: saved.suggestedFilename(),
      buffer: await readFile(await saved.path()),
    };
  }

  /**
   * Waits until something visible has the text.
   * @param {string} selector
   * @param {RegExp} pattern
   */
  shows(selector, pattern) {
    return eventually(async () => {
      const visible = this.page.locator(selector).filter({ visible: true });
      assert.match((await visible.allInnerTexts()).join("\n"), pattern);
    });
  }

  /**
   * Waits until the elements have just these texts.
   * @param {string} selector
   * @param {string[]} texts
   */
  lists(selector, texts) {
    return eventually(async () => {
      assert.deepEqual(
        await this.page.locator(selector).allTextContents(),
        texts,
      );
    });
  }

  /** @param {string[]} ids */
  listsItems(ids) {
    return this.lists("#items tbody .id", ids);
  }

  /**
   * @param {string} selector
   * @param {number} count
   */
  counts(selector, count) {
    return eventually(async () => {
      assert.equal(await this.page.locator(selector).count(), count, selector);
    });
  }
}
