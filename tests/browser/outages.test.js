// Answers that are lost, and requests that fail.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

const LIST = "Project,Cost,Votes\nHall,6,10\nPool,7,9\n";

/** @param {Dashboard} ui */
async function previewList(ui) {
  await ui.drop("town.csv", LIST);
  await ui.advance("Next");
  await ui.fill({ capacity: "10" });
  await ui.advance("Preview");
}

test("an import whose answer was lost is confirmed again, and made once", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await previewList(ui);
  await ui.loseAnswer(/\/import\?/);
  await ui.press("Confirm");
  await ui.shows("dialog .error", /may have been made/);
  assert.deepEqual(await server.ids(), ["Hall", "Pool"]);
  await ui.advance("Confirm");
  await ui.shows("#import-plan", /1 item is funded/);
  assert.equal((await server.get("/solution")).revision, 1);
});

test("a form whose answer was lost writes once, and a new form writes again", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  /** @type {(name: string, url: RegExp) => Promise<void>} */
  const pressTwice = async (name, url) => {
    await ui.loseAnswer(url);
    await ui.press(name);
    await ui.shows("dialog .error", /may have been made/);
    await ui.submit(name);
  };
  for (const ids of [["auto-1"], ["auto-1", "auto-2"]]) {
    await ui.press("Add item");
    await ui.fill({ weight: "1", value: "1" });
    await pressTwice("Add", /\/items$/);
    assert.deepEqual(await server.ids(), ids);
  }
  await ui.press("Edit auto-1");
  await ui.fill({ value: "2" });
  await ui.press("Preview");
  await ui.shows("dialog", /Preview:/);
  await pressTwice("Confirm", /\/items\/auto-1$/);
  await ui.shows("#toast", /Revision 3/);
});

test("reasons that could not be worked out are asked for again", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await previewList(ui);
  await ui.loseAnswer(/\/plan\?.*if_funded/);
  await ui.advance("Confirm");
  await ui.press("Try again");
  await ui.shows("#import-plan", /would drop Hall/);
  await ui.submit("Close");

  let isDown = true;
  await ui.page.route(/\/plan\/why/, (route) =>
    isDown ? route.abort() : route.fallback(),
  );
  await ui.press("Pool");
  await ui.shows("dialog .answer", /did not answer/);
  isDown = false;
  await ui.press("Try again");
  await ui.shows("dialog .answer", /would drop Hall/);
});

test("word of a silent server goes when the page is live again", async (t) => {
  const server = await Server.start(t);
  await server.add("tent", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.listsItems(["tent"]);
  await ui.shows("#link", /Live/);
  server.cutOff();
  await ui.press("Pin tent");
  await ui.shows("#toast", /did not answer/);
  await ui.press("Delete tent");
  await ui.press("Delete");
  await ui.shows("dialog .error", /did not answer/);
  server.reconnect();
  await ui.lists("#toast p", [""]);
  await ui.shows("dialog .error", /^Your change may have been made/);
  await ui.submit("Delete");
  await ui.listsItems([]);
});
