import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { BINARY, Server } from "./harness/server.js";

/**
 * Turns the page's writes back into a stream file, and has `steadypack replay`
 * re-solve it exactly.
 * @param {import("playwright-core").Request[]} writes
 */
function replayExactly([creation, ...updates]) {
  const start = {
    op: "start",
    capacity: creation?.postDataJSON().capacity,
    items: [],
  };
  const operations = updates.map((request) =>
    request.method() === "DELETE"
      ? { op: "delete", id: request.url().split("/").pop() }
      : { op: "put", ...request.postDataJSON() },
  );
  const input = [start, ...operations]
    .map((line) => JSON.stringify(line))
    .join("\n");
  const args = ["replay", "-", "--policy", "exact", "--json"];
  return JSON.parse(execFileSync(BINARY, args, { input, encoding: "utf8" }));
}

test("the sample's score is the server's, beside a true re-solve", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  /** @type {import("playwright-core").Request[]} */
  const writes = [];
  ui.page.on(
    "request",
    (request) => request.method() !== "GET" && writes.push(request),
  );
  await ui.press("Play the sample stream");
  await ui.press("Skip to the end");
  await ui.shows("#sample", /Update 240 of 240/);

  const stats = await server.get("/knapsacks/sample/stats");
  const [exact] = replayExactly(writes).policies;
  const counts = "td:not([data-text=worth])";
  await ui.lists(
    `#score .steady ${counts}`,
    [stats.evictions_total, stats.recourse_total].map(String),
  );
  await ui.lists(
    `#score .exact ${counts}`,
    [exact.evictions, exact.recourse].map((mean) => (mean * 240).toFixed()),
  );
  assert.ok(stats.evictions_total < exact.evictions * 240);
  await ui.shows("#score .steady [data-text=worth]", /^9[5-9]/);
  assert.equal((await server.get("/solution")).revision, 0);
  assert.ok(await ui.page.locator("#welcome").isHidden());

  await ui.press("Replay with transport");
  await ui.shows("#board", /sample\s+transport/);
  await ui.shows("#sample", /need not beat re-solving/);
});

test("the sample reuses its knapsack, until a user has written to it", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  const playAgain = async (/** @type {string[]} */ names) => {
    const firstUpdate = ui.page.waitForResponse((response) =>
      Boolean(response.request().postData()?.includes('"job-001"')),
    );
    await ui.press("Sample");
    await firstUpdate;
    await ui.shows("#link", /Live/);
    const { knapsacks } = await server.get("/knapsacks");
    assert.deepEqual(
      knapsacks.map((/** @type {{name: string}} */ it) => it.name),
      names,
    );
  };
  await playAgain(["default", "sample"]);
  await playAgain(["default", "sample"]);
  await ui.page.reload();
  await playAgain(["default", "sample"]);
  await server.send("PATCH", "/knapsacks/sample/items/job-001", {
    meta: "mine",
  });
  await playAgain(["default", "sample", "sample-2"]);
  assert.equal(
    (await server.get("/knapsacks/sample/items/job-001")).meta,
    "mine",
  );
});

test("a file that is dropped on the sample goes into default", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.press("Play the sample stream");
  await ui.shows("#sample", /Update [1-9]/);
  await ui.drop("mine.csv", "id,weight,value\na,1,1\n");
  await ui.shows("dialog h2", /into “default”/);
});

test("the sample leaves a user's knapsack of the same name alone", async (t) => {
  const server = await Server.start(t);
  const settings = { capacity: 1000, policy: "sticky" };
  await server.send("PUT", "/knapsacks/sample", settings);
  const ui = await Dashboard.open(t, server);
  await ui.shows("#welcome", /Play/);
  // Made after the page has read the list, and just as the page would make it.
  await ui.page.route("**/knapsacks/sample-2", async (route) => {
    await server.send("PUT", "/knapsacks/sample-2", settings);
    await route.fallback();
  });
  await ui.press("Play the sample stream");
  await ui.shows("h1", /^sample-3$/);
  await ui.shows("#sample", /Update [1-9]/);
  for (const name of ["sample", "sample-2"]) {
    assert.equal((await server.get(`/knapsacks/${name}`)).revision, 0);
  }
});

test("the comparison ends if somebody else writes to the sample", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.press("Play the sample stream");
  await ui.press("Pause");
  await server.send("POST", "/knapsacks/sample/items", { weight: 1, value: 1 });
  // An update that was under way may have met the write already.
  await ui.page.locator("#pause").dispatchEvent("click");
  await ui.shows("#sample .error", /changed from outside the sample/);
});
