import assert from "node:assert/strict";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { scratchFolder } from "./harness/process.js";
import { Server, TOKENS } from "./harness/server.js";

test("the token is asked for, and then used for reads, writes and the feed", async (t) => {
  const server = await Server.start(t, TOKENS);
  const ui = await Dashboard.open(t, server);
  await ui.fill({ token: "wrong" });
  await ui.press("Continue");
  await ui.shows("dialog .error", /the token is wrong/);
  await ui.fill({ token: TOKENS.STEADYPACK_TOKEN });
  await ui.submit("Continue");

  await ui.press("Add item");
  await ui.fill({ id: "tent", weight: "1", value: "1" });
  await ui.submit("Add");
  await ui.lists("#changes .chip", ["tent"]);
  await ui.page.reload();
  await ui.listsItems(["tent"]);
  assert.equal((await server.get("/solution")).revision, 1);
});

test("a read token hides the writes until it is replaced", async (t) => {
  const server = await Server.start(t, TOKENS);
  await server.add("tent", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.fill({ token: TOKENS.STEADYPACK_READ_TOKEN });
  await ui.submit("Continue");
  await ui.shows("#token", /Read-only/);
  await ui.listsItems(["tent"]);
  assert.equal(await ui.button("Add item").count(), 0);
  assert.equal(await ui.button("Delete tent").count(), 0);

  await ui.page.locator("#items .id").click();
  await ui.shows("dialog", /The policy chose it/);
  assert.equal(await ui.button("Save").count(), 0);
  await ui.submit("Cancel");

  assert.equal((await ui.download("Download plan")).name, "default-plan.xlsx");

  await ui.press("Read-only token");
  await ui.fill({ token: TOKENS.STEADYPACK_TOKEN });
  await ui.submit("Continue");
  await ui.press("Pin tent");
  await ui.lists("#items td.reason", ["Pinned"]);
});

test("a read token can look at the settings and an item, and edit neither", async (t) => {
  const server = await Server.start(t, {
    ...TOKENS,
    STEADYPACK_POLICY: "sticky",
  });
  await server.send("PATCH", "/config", { limits: { cpu: 4 } });
  const item = {
    weight: 1,
    value: 1,
    uses: { cpu: 1 },
    requires: ["pole"],
    meta: { a: "b" },
  };
  await server.send("PUT", "/items/tent", item);
  const ui = await Dashboard.open(t, server);
  await ui.fill({ token: TOKENS.STEADYPACK_READ_TOKEN });
  await ui.submit("Continue");
  await ui.shows("#token", /Read-only/);
  for (const name of ["Settings", "tent"]) {
    await ui.press(name);
    await ui.dialog.waitFor();
    const fields = ui.dialog.locator(":is(input, select, textarea):visible");
    assert.ok((await fields.count()) > 5);
    assert.equal(await fields.and(ui.page.locator(":enabled")).count(), 0);
    await ui.submit("Cancel");
  }
});

test("a token for some knapsacks signs in, and has its own right to each", async (t) => {
  const file = join(await scratchFolder(t), "tokens");
  await writeFile(file, "write team team-secret\nread wiki team-secret\n");
  const server = await Server.start(t, { ...TOKENS, STEADYPACK_TOKENS: file });
  for (const name of ["other", "team", "wiki"]) {
    await server.send("PUT", `/knapsacks/${name}`, { capacity: 5 });
  }
  const ui = await Dashboard.open(t, server);
  await ui.fill({ token: "team-secret" });
  await ui.submit("Continue");
  await ui.shows("h1", /^team$/);
  await ui.lists("#chooser option", ["team", "wiki"]);
  await ui.drop("a.csv", "id,cost,value\ntent,1,1\n");
  await ui.advance("Next");
  await ui.advance("Preview");
  await ui.advance("Confirm");
  await ui.submit("Close");
  await ui.listsItems(["tent"]);

  await ui.page.locator("#chooser").selectOption("wiki");
  await ui.shows("#token", /Read-only/);
  await ui.page.goto(`${server.url}/#/other`);
  await ui.shows("#banner", /not for this knapsack/);
});

test("the files need no token, and carry a policy and a validator", async (t) => {
  const server = await Server.start(t, TOKENS);
  const types = {
    "/": "text/html",
    "/assets/api/feed.js": "text/javascript",
    "/assets/styles/base.css": "text/css",
    "/assets/icon.svg": "image/svg+xml",
  };
  let otherTag = '"none"';
  for (const [path, type] of Object.entries(types)) {
    const get = (/** @type {string} */ tags) =>
      fetch(server.url + path, { headers: { "If-None-Match": tags } });
    const { status, headers } = await get(otherTag);
    assert.equal(status, 200);
    assert.equal(headers.get("content-type")?.split(";")[0], type);
    assert.equal(headers.get("x-content-type-options"), "nosniff");
    assert.equal(headers.get("cache-control"), "no-cache");
    assert.match(
      headers.get("content-security-policy") ?? "",
      /^default-src 'none'; script-src 'self';/,
    );
    otherTag = headers.get("etag") ?? "";
    assert.equal((await get(`"other", W/${otherTag}`)).status, 304);
  }
  const missing = await fetch(`${server.url}/assets/missing.js`);
  assert.equal((await missing.json()).code, "unknown_route");
});
