import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

const STICKY = { STEADYPACK_POLICY: "sticky" };

test("limits, fill and uses are edited, and the limit that blocks an item is named", async (t) => {
  const server = await Server.start(t, STICKY);
  const exact = "123456789012345678.123456789012";
  // These names are keys of the API's own answers too.
  await server.send("PATCH", "/config", { limits: { meta: 1, weight: exact } });
  await server.send("PUT", "/items/train", { weight: 1, value: 90 });
  const ui = await Dashboard.open(t, server);
  const row = ui.dialog.locator(".amounts li");
  /** @type {(name: string, amount: string) => Promise<void>} */
  const addRow = async (name, amount) => {
    await ui.press("Add a limit");
    await row.last().getByLabel("Name").fill(name);
    await row.last().getByLabel("Amount").fill(amount);
  };

  await ui.press("Edit the limits");
  assert.equal(await row.last().getByLabel("Amount").inputValue(), exact);
  await row.first().getByLabel("Remove").click();
  await addRow("cpu", "8");
  await ui.field("fill").check();
  await ui.submit("Save");
  assert.match(
    await server.send("GET", "/config"),
    new RegExp(`"fill":true,"limits":{"cpu":8,"weight":${exact}}`),
  );

  await ui.press("Edit train");
  await ui.dialog.locator("summary").click();
  await addRow("gpu", "6");
  await ui.press("Save");
  await ui.shows("dialog .error", /gpu/);
  await row.getByLabel("Name").fill("cpu");
  await ui.submit("Save");
  await server.send("PUT", "/items/build", {
    weight: 1,
    value: 20,
    uses: { cpu: 4 },
  });
  await ui.shows("#limits li:first-child", /cpu\s+6 of 8/);
  await ui.shows(
    "#items tbody tr:first-child",
    /Uses 4 of cpu[^]*No room in cpu/,
  );
  await ui.press("Edit build");
  await ui.shows("dialog", /Outcompeted\..*No room in cpu\./);
  await row.getByLabel("Remove").click();
  await ui.submit("Save");
  await ui.lists("#items td.reason", ["Selected", "Selected"]);
});

test("of 100,000 limits only a few are drawn, and one is found and changed", async (t) => {
  const server = await Server.start(t, {
    ...STICKY,
    STEADYPACK_DATABASE: "memory",
  });
  const limits = Array.from({ length: 100_000 }, (_, at) => [`site/${at}`, 2]);
  await server.send("PATCH", "/config", { limits: Object.fromEntries(limits) });
  await server.send("POST", "/items", {
    weight: 1,
    value: 1,
    uses: { "site/77777": 2 },
  });
  const ui = await Dashboard.open(t, server);
  await ui.shows("#limits", /^Fullest limits\s+Edit\s+site\/77777\s+2 of 2/);
  await ui.counts("#limits li", 8);

  await ui.press("Settings");
  await ui.shows("dialog", /and 99,990 more/);
  assert.ok((await ui.page.locator("*").count()) < 4000);
  await ui.dialog.getByLabel("Find a limit").fill("SITE/77777");
  await ui.dialog.getByLabel("Amount").fill("3");
  const sent = ui.page.waitForRequest("**/config");
  await ui.submit("Save");
  assert.deepEqual((await sent).postDataJSON(), {
    limits: { "site/77777": "3" },
  });
  await ui.shows("#limits li:first-child", /2 of 3/);
});

test("a selection that is empty or not certified says so", async (t) => {
  const server = await Server.start(t, STICKY);
  await server.add("piano", 500, 1);
  const ui = await Dashboard.open(t, server);
  await ui.shows("#warning", /Nothing is selected/);
  assert.equal(
    await ui.page.locator("#certified progress").getAttribute("value"),
    "0",
  );

  // Using up the work limit takes too long, so the bound is raised on its way.
  let bound = "100.000000000001";
  await ui.page.route("**/knapsacks/default?*", async (route) => {
    const overview = await server.get("/knapsacks/default");
    Object.assign(overview.solution, {
      upper_bound: Number(bound),
      certified_ratio: 0.95,
    });
    await route.fulfill({ json: overview });
  });
  await server.add("tent", 1, 95);
  await ui.shows("#warning", /not certified/);
  bound = "100";
  await server.add("stone", 1, 0);
  await ui.lists("#warning", [""]);
});
