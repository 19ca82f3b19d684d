// What a budget holder sees once a list is in: names, their own words, and why.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

/** @import { TestContext } from "node:test" */

/** @param {TestContext} t */
async function importThree(t) {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "town.csv",
    "Id,Name,Cost,Votes\n1,Hall,40000,1000\n2,Bench,10000,20\n3,Pool,60000,45\n",
  );
  await ui.advance("Next");
  await ui.fill({ capacity: "100k" });
  await ui.advance("Preview");
  await ui.lists('#import-preview [data-part="Funded"] .id', ["Hall", "Pool"]);
  await ui.lists('#import-preview [data-part="Not funded"] .id', ["Bench"]);
  await ui.advance("Confirm");
  await ui.shows("#import-plan", /Funding it would drop Pool, and lose 25/);
  await ui.submit("Close");
  return { server, ui };
}

test("a first import is the optimum, in the file's words", async (t) => {
  const { ui } = await importThree(t);
  await ui.shows("#items thead", /Cost[^]*Votes/);
  await ui.page.locator("[data-sort=weight] button").click();
  await ui.shows("#items tbody", /Pool[^]*Hall[^]*Bench/);
  await ui.page.locator("[data-sort=weight] button").click();
  await ui.shows("#items tbody", /Bench[^]*Hall[^]*Pool/);
  await ui.press("Bench");
  await ui.shows("dialog[open]", /would drop Pool, and lose 25 votes/i);
});

test("an amount field takes what the import takes", async (t) => {
  const { server, ui } = await importThree(t);
  await ui.press("Edit Bench");
  await ui.fill({ weight: "16,000" });
  await ui.submit("Save");
  assert.equal((await server.get("/items/2")).weight, 16_000);
  await ui.press("Settings");
  await ui.fill({ capacity: "130k" });
  await ui.submit("Save");
  assert.equal((await server.get("/config")).capacity, 130_000);
});

test("the sample budget keeps its rules, and shows a minimum that is unmet", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.page.locator("#welcome-budget").click();
  await ui.shows("dialog td", /Library roof/);
  await ui.advance("Next");
  await ui.advance("Preview");
  await ui.advance("Confirm");
  await ui.shows("#import-plan", /because South must get 30,000/);
  await ui.submit("Close");

  const minimums = { "District/North": 65_000 };
  await server.send("PATCH", "/knapsacks/sample-budget/config", { minimums });
  await ui.shows("#unmet", /minimum of District\/North is not met/);
});
