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
    fill: false,
    limits: {},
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

test("an edit and a pin keep the fields that they do not touch", async (t) => {
  const server = await Server.start(t, { STEADYPACK_POLICY: "sticky" });
  await server.send("PATCH", "/config", { limits: { cpu: 4 } });
  const extras = { uses: { cpu: 1 }, eviction_cost: 5, ttl: 9000, meta: [1] };
  await server.send("PUT", "/items/job", { weight: 1, value: 1, ...extras });
  const before = await server.get("/items/job");
  const ui = await Dashboard.open(t, server);
  await ui.press("Edit job");
  await ui.fill({ value: "2" });
  await server.send("PATCH", "/items/job", { weight: 3 });
  await ui.submit("Save");
  await ui.press("Pin job");
  await ui.lists("#items td.reason", ["Pinned"]);
  const edits = { weight: 3, value: 2, pinned: true, reason: "pinned" };
  assert.deepEqual(await server.get("/items/job"), { ...before, ...edits });
});

test("a preview is not confirmed in a knapsack that was made again", async (t) => {
  const server = await Server.start(t);
  await server.send("PUT", "/knapsacks/trip", { capacity: 5 });
  const ui = await Dashboard.open(t, server, { hash: "#/trip" });
  await ui.press("Add item");
  await ui.fill({ weight: "1", value: "1" });
  await ui.press("Preview");
  await ui.shows("dialog", /Preview: 1 in/);
  await server.send("DELETE", "/knapsacks/trip");
  await server.send("PUT", "/knapsacks/trip", { capacity: 0 });
  await ui.press("Confirm");
  await ui.shows("dialog .error", /changed since the preview/);
});

test("an expiry is set, shown and cleared, and is listed when it comes", async (t) => {
  const server = await Server.start(t, { STEADYPACK_POLICY: "sticky" });
  const ui = await Dashboard.open(t, server, { timezoneId: "UTC" });
  await ui.press("Add item");
  await ui.dialog.locator("summary").click();
  await ui.fill({
    id: "lease",
    weight: "9",
    value: "9",
    ttl: "9000",
    eviction_cost: "4",
  });
  await ui.submit("Add");
  const { expires_at, eviction_cost } = await server.get("/items/lease");
  assert.equal(eviction_cost, 4);
  await ui.shows(
    "#items tbody",
    new RegExp(`Expires .*${expires_at.slice(13, 19)}`),
  );

  await ui.press("Edit lease");
  await ui.fill({ ttl: "", eviction_cost: "" });
  await ui.submit("Save");
  const cleared = await server.get("/items/lease");
  assert.deepEqual(
    [cleared.expires_at, cleared.eviction_cost],
    [undefined, undefined],
  );

  await server.add("next", 9, 1);
  await ui.press("Edit lease");
  await ui.dialog.locator("summary").click();
  await ui.fill({ ttl: "0.1" });
  await ui.submit("Save");
  await ui.shows("#changes li:first-child", /1 expired: 1 in, 1 out\n/);
  await ui.lists("#changes li:first-child .chip", ["lease", "next"]);
  await ui.lists("#changes .chip.expired", ["lease"]);
  await ui.listsItems(["next"]);
});

test("refusals speak of the page, and not of the API", async (t) => {
  const server = await Server.start(t);
  await server.add("tent", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.press("Add item");
  await ui.fill({ id: "tent", weight: "2", value: "2" });
  await ui.press("Add");
  await ui.shows("dialog .error", /^Another item has that id\. Edit/);
  await ui.dialog.locator("summary").click();
  await ui.fill({ id: "map", ttl: "0" });
  await ui.press("Add");
  await ui.shows("dialog .error", /^“Expires in \(seconds\)”: /);
  await ui.submit("Cancel");

  await ui.press("New knapsack");
  await ui.fill({ name: "default", capacity: "3" });
  await ui.press("Create");
  await ui.shows("dialog .error", /other settings\. Choose another name\.$/);
});

test("Enter in a column's field saves, and a cell keeps its own line breaks", async (t) => {
  const server = await Server.start(t);
  const meta = { District: "North", Notes: "one\ntwo" };
  await server.send("PUT", "/items/roof", { weight: 1, value: 1, meta });
  const ui = await Dashboard.open(t, server);
  await ui.press("Edit roof");
  await ui.dialog.getByLabel("Notes").pressSequentially("- ");
  await ui.dialog.getByLabel("District").fill("South");
  await ui.page.keyboard.press("Enter");
  await ui.dialog.waitFor({ state: "hidden" });
  assert.deepEqual((await server.get("/items/roof")).meta, {
    District: "South",
    Notes: "- one\ntwo",
  });
});

test("the best selection is offered with a preview, and transport says how to get it", async (t) => {
  const server = await Server.start(t, { STEADYPACK_EPSILON: "0.5" });
  await server.add("old", 10, 10);
  const ui = await Dashboard.open(t, server);
  await ui.press("Find the best");
  await ui.shows("dialog", /the list alone decides/);
  assert.equal(await ui.button("Apply").count(), 0);
  await ui.press("switch to sticky");
  await ui.shows("dialog h2", /Settings/);
  await ui.submit("Save");

  await server.add("new", 10, 12);
  await ui.press("Find the best");
  await ui.press("Preview");
  await ui.shows(
    "dialog .outcome",
    /1 eviction[^]*12, which is the best possible/,
  );
  assert.deepEqual((await server.get("/solution")).items, ["old"]);
  await ui.submit("Confirm");
  assert.deepEqual((await server.get("/solution")).items, ["new"]);
});

test("the best selection keeps to a cap on evictions", async (t) => {
  const server = await Server.start(t, {
    STEADYPACK_EPSILON: "0.5",
    STEADYPACK_POLICY: "sticky",
  });
  for (const id of ["old-1", "old-2"]) await server.add(id, 5, 10);
  for (const id of ["new-1", "new-2"]) await server.add(id, 5, 12);
  const ui = await Dashboard.open(t, server);
  await ui.press("Find the best");
  await ui.press("Preview");
  await ui.shows("dialog .outcome", /2 evictions/);
  await ui.fill({ max_evictions: "1" });
  await ui.press("Preview");
  await ui.shows("dialog .outcome", /1 eviction\)/);
  await ui.submit("Confirm");
  assert.equal((await server.get("/solution")).value, 22);
});

test("a cap on evictions and a preemption ratio are set, shown and cleared", async (t) => {
  const server = await Server.start(t, { STEADYPACK_POLICY: "sticky" });
  await server.add("old", 10, 1);
  const ui = await Dashboard.open(t, server);
  await ui.press("Settings");
  await ui.fill({ max_evictions: "0", preempt_ratio: "2.5" });
  await ui.submit("Save");
  await ui.shows(
    "#board > .heading",
    /at most 0 evictions a write · preempts at 2\.5×/,
  );
  await server.add("new", 10, 100);
  await ui.shows("#warning", /the cap on evictions/);

  await ui.press("Settings");
  await ui.fill({ max_evictions: "", preempt_ratio: "" });
  await ui.submit("Save");
  const { max_evictions, preempt_ratio } = await server.get("/config");
  assert.deepEqual([max_evictions, preempt_ratio], [undefined, undefined]);
  await ui.lists("#items td.reason button", ["Selected", "Outcompeted"]);
});

test("pins that do not fit are refused in the list's words", async (t) => {
  const server = await Server.start(t);
  await server.send(
    "POST",
    "/import?capacity=50k",
    "id,cost,votes\nPool,60000,5\n",
  );
  const ui = await Dashboard.open(t, server);
  await ui.shows("#items thead", /cost/);
  await ui.press("Pin Pool");
  await ui.shows("#toast", /would take 60,000, and the budget allows 50,000/);
});
