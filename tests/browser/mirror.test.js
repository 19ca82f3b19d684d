import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { Child } from "./harness/process.js";
import { Server, TOKENS } from "./harness/server.js";

const SCRIPT = fileURLToPath(
  new URL("../../examples/mirror.py", import.meta.url),
);

/**
 * @param {import("node:test").TestContext} t
 * @param {string} url
 * @param {Record<string, string>} [variables]
 */
function startMirror(t, url, variables = {}) {
  const mirror = new Child("python3", [SCRIPT, url], variables);
  t.after(() => mirror.stop());
  return mirror;
}

/**
 * Waits for the mirror to catch up. What it printed must add up to the selection.
 * @param {Child} mirror
 * @param {Server} server
 */
async function assertMirrors(mirror, server) {
  const { revision, items } = await server.get("/solution");
  await mirror.says(
    new RegExp(`^revision ${revision}: ${items.length} selected`, "m"),
  );
  const copy = new Set();
  for (const [, sign, id] of mirror.stdout.matchAll(/^([+-]) (.*)$/gm)) {
    if (sign === "+") copy.add(id);
    else assert.ok(copy.delete(id));
  }
  assert.deepEqual(copy, new Set(items));
}

test("the mirror sees each revision once, through a drop and a restart", async (t) => {
  const server = await Server.start(t, TOKENS);
  await server.add("stove", 6, 20);
  const { STEADYPACK_READ_TOKEN } = TOKENS;
  const mirror = startMirror(t, server.url, { STEADYPACK_READ_TOKEN });
  await assertMirrors(mirror, server);
  await server.add("tent", 7, 90);
  await assertMirrors(mirror, server);

  for (const [round, interrupt] of [server.cutOff, server.restart].entries()) {
    await interrupt.call(server);
    await server.add(`map ${round}`, 1, 15);
    await server.add(`canoe ${round}`, 7, 200 * (round + 1));
    server.reconnect();
    await assertMirrors(mirror, server);
  }
  const revisions = mirror.stdout.match(/(?<=^revision )\d+/gm);
  assert.deepEqual(revisions, ["1", "2", "3", "4", "5", "6"]);
});

test("the mirror starts again when its history is gone", async (t) => {
  const server = await Server.start(t, { STEADYPACK_RETENTION: "2" });
  await server.add("stove", 6, 20);
  const mirror = startMirror(t, server.url);
  await assertMirrors(mirror, server);
  server.cutOff();
  for (const value of [1, 2, 3, 4, 5])
    await server.add(`tent ${value}`, 7, 100 * value);
  server.reconnect();
  await assertMirrors(mirror, server);
  assert.deepEqual(mirror.stdout.match(/(?<=^revision )\d+/gm), ["1", "6"]);
});

test("the mirror starts again when its revision is of another history", async (t) => {
  const server = await Server.start(t, { STEADYPACK_DATABASE: "memory" });
  await server.add("old", 1, 1);
  const mirror = startMirror(t, server.url);
  await assertMirrors(mirror, server);
  await server.restart();
  await server.add("stove", 6, 20);
  await server.add("tent", 7, 90);
  server.reconnect();
  await assertMirrors(mirror, server);
});

test("the mirror ends with the server's words when its knapsack is deleted", async (t) => {
  const server = await Server.start(t);
  await server.send("PUT", "/knapsacks/trip", { capacity: 5 });
  const mirror = startMirror(t, `${server.url}/knapsacks/trip`);
  await mirror.says(/revision 0/);
  await server.send("DELETE", "/knapsacks/trip");
  await mirror.says(/error: there is no knapsack/);
  assert.deepEqual(await mirror.closed, [1, null]);
});
