import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

const REVISIONS = "#changes .revision";

test("every panel follows other clients' writes", async (t) => {
  const server = await Server.start(t);
  await server.add("stove", 6, 20);
  const ui = await Dashboard.open(t, server);
  await ui.lists(REVISIONS, ["#1"]);
  await server.add("tent", 7.5, 90);

  await ui.lists("#changes li:first-child .chip", ["tent", "stove"]);
  await ui.shows(
    "#certified",
    /^Value\s+90\s+[\d.]+% of the proven bound, 9\d/,
  );
  await ui.shows("#recourse", /1\.5[^]*3 changes in 2 updates/);
  await ui.shows("#evictions strong", /^1$/);
  await ui.lists("#recourse-chart title", [
    "#1: 1 in, 0 out",
    "#2: 1 in, 1 out (1 eviction)",
  ]);
  await ui.counts("#scatter circle", 2);
  await ui.page.locator("#scatter circle.unselected").click();
  await ui.shows("dialog", /Outcompeted\. It does not fit beside/);
  assert.equal(await ui.field("id").inputValue(), "stove");
});

test("the feed resumes after a drop and after a restart", async (t) => {
  const server = await Server.start(t);
  await server.add("a", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.lists(REVISIONS, ["#1"]);

  server.cutOff();
  await ui.shows("#link", /Reconnecting/);
  await server.add("b", 1, 1);
  server.reconnect();
  await ui.lists(REVISIONS, ["#2", "#1"]);

  await server.restart();
  await ui.shows("#banner", /did not answer/);
  await server.add("c", 1, 1);
  server.reconnect();
  await ui.shows("#link", /Live/);
  await server.add("d", 1, 1);
  await ui.lists(REVISIONS, ["#4", "#3", "#2", "#1"]);
  await ui.listsItems(["a", "b", "c", "d"]);
});

test("history that is gone is done without", async (t) => {
  const server = await Server.start(t, { STEADYPACK_RETENTION: "2" });
  for (const id of "abcdef") await server.add(id, 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.lists(REVISIONS, ["#6", "#5"]);
});

test("a knapsack made anew while the page was away shows its own history", async (t) => {
  const server = await Server.start(t, { STEADYPACK_DATABASE: "memory" });
  await server.add("old", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.lists("#changes .chip", ["old"]);
  await server.restart();
  await server.add("new", 1, 1);
  server.reconnect();
  await ui.lists("#changes .chip", ["new"]);
});

test("a deleted knapsack is reported, and shown again if it returns", async (t) => {
  const server = await Server.start(t);
  await server.send("PUT", "/knapsacks/trip", { capacity: 5 });
  const ui = await Dashboard.open(t, server, { hash: "#/trip" });
  await ui.shows("#link", /Live/);
  await server.send("DELETE", "/knapsacks/trip");
  await ui.shows("#banner", /no knapsack named “trip”/);
  assert.ok(await ui.page.locator("#board").isHidden());
  await server.send("PUT", "/knapsacks/trip", { capacity: 8 });
  await ui.shows("#used", /0 of 8/);
});

test("a large knapsack is paged and sampled, and its diff cut short", async (t) => {
  const server = await Server.start(t, {
    STEADYPACK_CAPACITY: "10000",
    STEADYPACK_POLICY: "sticky",
  });
  const ids = Array.from(
    { length: 30_000 },
    (_, index) => `n${100_000 + index}`,
  );
  const rows = ids.map(
    (id, index) => `${id},1,${index < 10_000 ? 0 : 1 + index}`,
  );
  const ui = await Dashboard.open(t, server);
  await ui.shows("#link", /Live/);
  await server.send("POST", "/import", `id,weight,value\n${rows.join("\n")}`);

  await ui.shows("#items", /10,000 of 30,000 items selected/);
  await ui.shows("#changes", /10,000 in[^]*and 9,994 more/);
  await ui.counts("#scatter circle.selected", 500);
  await ui.counts("#scatter circle.unselected", 500);
  assert.ok((await ui.page.locator("*").count()) < 4000);

  await ui.listsItems(ids.slice(0, 15));
  await ui.press("Next");
  await ui.listsItems(ids.slice(15, 30));
  await ui.press("Previous");
  await ui.listsItems(ids.slice(0, 15));
  await ui.page.getByLabel("Show").selectOption("true");
  await ui.listsItems(
    (await server.get("/solution")).items.sort().slice(0, 15),
  );
  await ui.page.getByLabel("Show").selectOption("");
  await ui.page.getByLabel("Search").fill("N12999");
  await ui.listsItems(ids.slice(-10));
});

test("a burst of writes is shown with few reads", async (t) => {
  const server = await Server.start(t, { STEADYPACK_DATABASE: "memory" });
  const ui = await Dashboard.open(t, server);
  await ui.shows("#link", /Live/);
  let pageReads = 0;
  ui.page.on(
    "request",
    (request) => (pageReads += Number(request.url().includes("/items?limit"))),
  );
  const writer = async (/** @type {string} */ id) => {
    for (let value = 1; value <= 125; value += 1) {
      await server.send("PUT", `/items/${id}`, { weight: 1, value });
    }
  };
  await Promise.all([..."abcdefgh"].map(writer));

  await ui.shows(REVISIONS, /^#1000\n/);
  await ui.lists("#items td[data-text=value]", Array(8).fill("125"));
  await ui.counts("#recourse-chart g", 120);
  assert.ok(pageReads < 250, `${pageReads} reads for 1000 writes`);
});

test("an open item follows other writes, and keeps what was typed", async (t) => {
  const server = await Server.start(t);
  await server.add("stove", 6, 20);
  const ui = await Dashboard.open(t, server);
  await ui.press("Edit stove");
  await ui.shows("dialog", /Selected\./);
  await ui.fill({ value: "21" });
  await server.add("tent", 7.5, 90);
  await ui.shows("dialog", /Outcompeted\.[^]*would drop tent, and lose 70/);
  await server.send("PATCH", "/items/tent", { value: 100 });
  await ui.shows("dialog", /and lose 80/);
  await server.send("DELETE", "/items/stove");
  await ui.shows("dialog", /It has been deleted/);
  assert.equal(await ui.field("value").inputValue(), "21");
});

test("an address may end in a slash, and one that is no name says so", async (t) => {
  const server = await Server.start(t);
  await server.send("PUT", "/knapsacks/trip", { capacity: 5 });
  const ui = await Dashboard.open(t, server, { hash: "#/trip/" });
  await ui.shows("h1", /^trip$/);
  await ui.page.goto(`${server.url}/#/trip/items`);
  await ui.shows("#banner", /no knapsack named “trip\/items”/);
  assert.ok(await ui.page.locator("#board").isHidden());
});
