import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

test("an item is added, edited, pinned and deleted", async (t) => {
  const server = await Server.start(t);
  await server.add("stove", 6, 20);
  const ui = await Dashboard.open(t, server);

  await ui.press("Add item");
  await ui.fill({ id: "tent", weight: "7.5", value: "90", meta: '{"a": 1}' });
  await ui.submit("Add");
  await ui.shows("#toast", /Revision 2: 1 in, 1 out \(1 eviction\)/);
  await ui.lists("#items td.reason", ["Outcompeted", "Selected"]);
  await ui.shows("#used", /75%[^]*7\.5 of 10/);

  await ui.press("Edit tent");
  await ui.fill({ value: "95" });
  await ui.submit("Save");
  await ui.shows("#certified strong", /^95$/);
  assert.deepEqual((await server.get("/items/tent")).meta, { a: 1 });

  await ui.press("Pin stove");
  await ui.lists("#items td.reason", ["Pinned", "Too heavy"]);
  await ui.press("Edit tent");
  await ui.shows("dialog", /It alone outweighs the capacity/);
  await ui.submit("Cancel");
  await ui.press("Unpin stove");
  await ui.lists("#items td.reason", ["Outcompeted", "Selected"]);

  await ui.press("Delete tent");
  await ui.submit("Delete");
  await ui.listsItems(["stove"]);
  assert.deepEqual(await server.ids(), ["stove"]);
});

test("refusals are shown in the server's words", async (t) => {
  const server = await Server.start(t);
  await server.add("piano", 500, 1);
  const ui = await Dashboard.open(t, server);

  await ui.press("Pin piano");
  await ui.shows("#toast", /pinned.*500/);

  await ui.press("Add item");
  await ui.fill({ weight: "-1", value: "1" });
  await ui.press("Add");
  await ui.shows("dialog .error", /weight.*is negative/);
  await ui.fill({ weight: "1", meta: '1, "pinned": true' });
  await ui.press("Add");
  await ui.shows("dialog .error", /meta must be JSON/);
  await ui.fill({ meta: "" });
  await ui.submit("Add");
  await ui.listsItems(["auto-2", "piano"]);
});

test("a preview keeps nothing, and is confirmed only as it was seen", async (t) => {
  const server = await Server.start(t);
  await server.add("stove", 6, 20);
  const ui = await Dashboard.open(t, server);
  await ui.press("Add item");
  await ui.fill({ id: "tent", weight: "7.5", value: "90" });

  await ui.press("Preview");
  await ui.lists("dialog .chip.out", ["stove"]);
  assert.deepEqual(await server.ids(), ["stove"]);
  await ui.fill({ weight: "1" });
  await ui.lists("dialog .chip", []);

  await ui.press("Preview");
  await ui.shows("dialog", /Preview: 1 in, 0 out/);
  await server.add("map", 1, 5);
  await ui.press("Confirm");
  await ui.shows("dialog .error", /changed since the preview/);
  assert.deepEqual(await server.ids(), ["map", "stove"]);

  await ui.press("Preview");
  await ui.submit("Confirm");
  assert.deepEqual(await server.ids(), ["map", "stove", "tent"]);
});

test("an edit does not silently undo somebody else's", async (t) => {
  const server = await Server.start(t);
  await server.add("tent", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.press("Edit tent");
  await ui.fill({ value: "2" });
  await server.send("PUT", "/items/tent", { weight: 3, value: 3 });

  await ui.press("Preview");
  await ui.shows("dialog .error", /Somebody else has changed this item/);
  assert.equal((await server.get("/items/tent")).value, 3);
  await ui.submit("Save");
  assert.equal((await server.get("/items/tent")).value, 2);
});

test("a knapsack is created, configured, rebalanced, chosen and deleted", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.press("New knapsack");
  await ui.fill({ name: "trip", capacity: "100" });
  await ui.submit("Create");
  await ui.shows("h1", /^trip$/);

  await ui.press("Settings");
  await ui.fill({ capacity: "10", epsilon: "0.9" });
  await ui.press("Save");
  await ui.shows("dialog .error", /0\.9/);
  await ui.fill({ epsilon: "0.5" });
  await ui.field("policy").selectOption("sticky");
  await server.send("PATCH", "/knapsacks/trip/config", { seed: 7 });
  await ui.submit("Save");
  assert.deepEqual(await server.get("/knapsacks/trip/config"), {
    capacity: 10,
    epsilon: 0.5,
    policy: "sticky",
    seed: 7,
  });

  await server.send("PUT", "/knapsacks/trip/items/old", {
    weight: 10,
    value: 10,
  });
  await server.send("PUT", "/knapsacks/trip/items/new", {
    weight: 10,
    value: 12,
  });
  await ui.lists("#items td.reason", ["Outcompeted", "Selected"]);
  await ui.press("Rebalance");
  await ui.submit("Rebalance");
  await ui.lists("#items td.reason", ["Selected", "Outcompeted"]);

  await ui.page.getByLabel("Knapsack", { exact: true }).selectOption("default");
  await ui.shows("h1", /^default$/);
  await ui.listsItems([]);
  await ui.page.goBack();
  await ui.shows("h1", /^trip$/);

  await ui.press("Settings");
  await ui.press("Delete this knapsack");
  await ui.shows("dialog", /Its 2 items/);
  await ui.submit("Delete");
  await ui.shows("h1", /^default$/);
  await ui.lists("#chooser option", ["default"]);
});

test("a dropped file is previewed, then imported", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.shows("h1", /default/);
  const dataTransfer = await ui.page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(
      new File(["name;cost;votes\ntent;7,5;90\nstove;6;20\n"], "trip.csv"),
    );
    return transfer;
  });
  await ui.page.dispatchEvent("main", "drop", { dataTransfer });
  await ui.lists("dialog .chip.in", ["tent"]);
  assert.deepEqual(await server.ids(), []);
  await ui.submit("Confirm");
  await ui.lists("#items td[data-text=weight]", ["6", "7.5"]);
});

test("a chosen file takes the reader's options", async (t) => {
  const server = await Server.start(t);
  await server.add("old", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.press("Import file");
  const buffer = Buffer.from("id,bulk,value\ntent,7,90\n");
  await ui
    .field("file")
    .setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer });
  await ui.press("Import");
  await ui.shows("dialog .error", /weight/);

  await ui.dialog.locator("summary").click();
  await ui.fill({ weight_column: "bulk" });
  await ui.field("replace").check();
  await ui.submit("Import");
  await ui.listsItems(["tent"]);
});
