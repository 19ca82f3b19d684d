import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

/** @import { Locator } from "playwright-core" */

/** @param {Locator} target */
const hasFocus = (target) =>
  target.evaluate((element) => element === document.activeElement);

/** @param {Locator} target */
async function tabTo(target) {
  await target.waitFor();
  for (let presses = 0; !(await hasFocus(target)); presses += 1) {
    assert.ok(presses < 60, `Tab does not reach ${target}`);
    await target.page().keyboard.press("Tab");
  }
}

test("the keyboard alone adds, pins and deletes, and keeps its place", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  const { keyboard } = ui.page;

  await tabTo(ui.button("Add item"));
  await keyboard.press("Enter");
  for (const text of ["tent", "7", "90"]) {
    await keyboard.type(text);
    await keyboard.press("Tab");
  }
  await tabTo(ui.button("Preview"));
  await keyboard.press("Enter");
  await tabTo(ui.button("Confirm"));
  await keyboard.press("Enter");
  await ui.dialog.waitFor({ state: "hidden" });
  assert.ok(await hasFocus(ui.button("Add item")));

  await tabTo(ui.button("Pin tent"));
  await keyboard.press("Space");
  await server.add("map", 1, 1);
  await ui.lists("#items td.reason", ["Selected", "Pinned"]);
  assert.ok(await hasFocus(ui.button("Unpin tent")));

  await tabTo(ui.button("Delete tent"));
  await keyboard.press("Enter");
  await keyboard.press("Escape");
  assert.ok(await hasFocus(ui.button("Delete tent")));
  await keyboard.press("Enter");
  await tabTo(ui.button("Delete"));
  await keyboard.press("Enter");
  await ui.listsItems(["map"]);
  await ui.counts("#items:focus", 1);
});

test("nothing scrolls sideways on a phone", async (t) => {
  const server = await Server.start(t, { STEADYPACK_CAPACITY: "1e18" });
  const ui = await Dashboard.open(t, server, {
    viewport: { width: 320, height: 640 },
    hasTouch: true,
  });
  const assertFits = async () => {
    const overflows = await ui.page
      .locator("html, dialog[open], .card")
      .evaluateAll((boxes) =>
        boxes
          .filter((box) => box.scrollWidth > box.clientWidth)
          .map((box) => box.id || box.tagName),
      );
    assert.deepEqual(overflows, []);
  };
  await ui.shows("#welcome", /Play the sample/);
  await assertFits();

  const [id, amount] = ["W".repeat(256), "123456789012345678.123456789012"];
  await server.send("POST", "/items", {
    id,
    weight: amount,
    value: amount,
    meta: id,
  });
  await ui.listsItems([id]);
  await ui.lists("#changes .chip", [id]);
  await assertFits();

  for (const name of [`Delete ${id}`, `Edit ${id}`, "Settings"]) {
    await ui.press(name);
    await ui.dialog.waitFor();
    await ui.press("Preview");
    await ui.shows("dialog", /Preview:/);
    await assertFits();
    await ui.submit("Cancel");
  }

  await ui.drop("wide.csv", `name,cost,value,${id}\n${id},1,1,a\n`);
  await ui.shows("dialog td", /WWW/);
  await assertFits();
  for (const name of /** @type {const} */ (["Next", "Preview", "Confirm"])) {
    await ui.advance(name);
    await assertFits();
  }
  await ui.submit("Close");

  await ui.press("Sample");
  await ui.shows("#sample", /Update [1-9]/);
  await assertFits();
});

test("the first items are on a phone's first screen", async (t) => {
  const server = await Server.start(t);
  await server.add("tent", 1, 1);
  const viewport = { width: 375, height: 667 };
  const ui = await Dashboard.open(t, server, { viewport, hasTouch: true });
  await ui.listsItems(["tent"]);
  const row = await ui.page.locator("#items tbody tr").boundingBox();
  assert.ok(row && row.y + 3 * row.height < viewport.height, `at ${row?.y}`);
});
