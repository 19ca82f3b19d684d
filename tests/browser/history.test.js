// A revision's number can come again, in another history.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { eventually } from "./harness/process.js";
import { Server } from "./harness/server.js";

const TRIP = "/knapsacks/trip";

/**
 * Makes the knapsack anew, with a revision for each id.
 * @param {Server} server
 * @param {string[]} ids
 */
async function create(server, ids) {
  await server.send("PUT", TRIP, {
    capacity: 10,
    policy: "sticky",
    fill: true,
  });
  for (const id of ids)
    await server.send("PUT", `${TRIP}/items/${id}`, { weight: 1, value: 1 });
}

/**
 * @param {Server} server
 * @param {boolean} isAway Whether clients miss the moment.
 */
async function createAgain(server, isAway) {
  if (isAway) server.cutOff();
  await server.send("DELETE", TRIP);
  await create(server, ["x", "y", "z"]);
  server.reconnect();
}

for (const isAway of [false, true]) {
  const when = isAway ? "while it was away" : "under it";

  test(`the page starts over in a knapsack that was made again ${when}`, async (t) => {
    const server = await Server.start(t);
    await create(server, ["a", "b"]);
    const ui = await Dashboard.open(t, server, { hash: "#/trip" });
    await ui.lists("#changes .chip", ["b", "a"]);
    await createAgain(server, isAway);
    await ui.lists("#changes .chip", ["z", "y", "x"]);
    await ui.listsItems(["x", "y", "z"]);
    await ui.shows("#link", /Live/);
  });

  for (const by of ["cursor", "after"]) {
    // A revision alone cannot tell, unless the feed had its last word.
    if (isAway && by === "after") continue;

    test(`an EventSource opened with ${by} stops at a knapsack that was made again ${when}`, async (t) => {
      const server = await Server.start(t);
      await create(server, []);
      const { page } = await Dashboard.open(t, server);
      const start = by === "cursor" ? (await server.get(TRIP)).cursor : 0;
      const watched = await page.evaluateHandle((url) => {
        const source = new EventSource(url);
        /** @type {string[]} */
        const ids = [];
        source.onmessage = ({ data }) => ids.push(JSON.parse(data).id);
        return { source, ids };
      }, `${TRIP}/changes?${by}=${start}`);
      /** @param {"OPEN" | "CLOSED"} state */
      const hasOnlyTheOld = (state) =>
        eventually(async () => {
          const seen = await watched.evaluate(
            ({ source, ids }, state) => [
              source.readyState === source[state],
              ids,
            ],
            state,
          );
          assert.deepEqual(seen, [true, ["old"]]);
        });
      await server.send("PUT", `${TRIP}/items/old`, { weight: 1, value: 1 });
      await hasOnlyTheOld("OPEN");
      await createAgain(server, isAway);
      await hasOnlyTheOld("CLOSED");
    });
  }
}

test("the page starts over when a restored backup forks the history", async (t) => {
  const server = await Server.start(t);
  await server.add("kept", 1, 1);
  const restore = await server.backUp();
  server.reconnect();
  await server.add("lost", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.lists("#changes .chip", ["lost", "kept"]);
  await restore();
  await server.add("other", 1, 1);
  await server.add("last", 1, 1);
  server.reconnect();
  await ui.lists("#changes .chip", ["last", "other", "kept"]);
});

test("Chromium does not cache a 410", async (t) => {
  const server = await Server.start(t);
  const { page } = await Dashboard.open(t, server);
  const poll = () =>
    page.evaluate(async () => {
      const response = await fetch("/changes?after=1");
      await response.text();
      return response.status;
    });
  assert.equal(await poll(), 410);
  await server.add("tent", 1, 1);
  assert.equal(await poll(), 200);
});
