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

test("a row that a write moves keeps the focus", async (t) => {
  const server = await Server.start(t);
  await server.add("map", 1, 1);
  await server.add("tent", 1, 2);
  const ui = await Dashboard.open(t, server);
  await ui.page.locator("[data-sort=value] button").click();
  await ui.listsItems(["tent", "map"]);
  await tabTo(ui.button("Pin map"));
  await server.send("PATCH", "/items/map", { value: 3 });
  await ui.listsItems(["map", "tent"]);
  assert.ok(await hasFocus(ui.button("Pin map")));
});

/**
 * Each amount on show, and whether it is on one line with nothing over it.
 * @param {Element} scope
 */
function amountsIn(scope) {
  const amounts = [];
  const walker = document.createTreeWalker(scope, NodeFilter.SHOW_TEXT);
  for (let node; (node = walker.nextNode());) {
    const parent = node.parentElement;
    if (!parent?.checkVisibility() || parent.closest("svg")) continue;
    for (const { 0: text, index } of String(node.textContent).matchAll(
      /\d+(,\d{3})+/g,
    )) {
      parent.scrollIntoView({ block: "center" });
      // An amount that takes scrolling sideways is cut too.
      parent.closest(".plan, .listing")?.scrollTo({ left: 0 });
      const range = new Range();
      range.setStart(node, index);
      range.setEnd(node, index + text.length);
      const { left, right, top, height } = range.getBoundingClientRect();
      const isSeen = [left + 1, right - 1].every(
        (x) => document.elementFromPoint(x, top + height / 2) === parent,
      );
      amounts.push({
        text,
        isWhole: isSeen && range.getClientRects().length === 1,
      });
    }
  }
  return amounts;
}

/**
 * The texts that are too long for their fields.
 * @param {(HTMLInputElement | HTMLSelectElement)[]} fields
 */
function cutTexts(fields) {
  const ruler = new OffscreenCanvas(1, 1).getContext("2d");
  return fields.flatMap((field) => {
    const isList = field instanceof HTMLSelectElement;
    const text = isList
      ? field.selectedOptions[0]?.text
      : field.value || field.placeholder;
    const { font, paddingLeft } = getComputedStyle(field);
    if (ruler) ruler.font = font;
    const room =
      field.clientWidth - 2 * parseFloat(paddingLeft) - (isList ? 16 : 0);
    return Number(ruler?.measureText(text ?? "").width) <= room ? [] : [text];
  });
}

for (const width of [360, 390]) {
  test(`no amount or field is cut at ${width} pixels`, async (t) => {
    const server = await Server.start(t);
    const viewport = { width, height: 740 };
    const ui = await Dashboard.open(t, server, { viewport, hasTouch: true });
    /** @param {string} scope */
    const assertWhole = async (scope) => {
      await ui.shows(scope, /1,250,000/);
      const amounts = await ui.page.locator(scope).evaluate(amountsIn);
      assert.ok(amounts.length > 4);
      assert.deepEqual(
        amounts.filter(({ isWhole }) => !isWhole),
        [],
      );
    };
    assert.ok(await ui.button("Sample budget").isVisible());
    await ui.drop(
      "town.csv",
      "Project,Neighbourhood,Estimated cost,Expected benefit\n" +
        "A new roof for the library,North,42000,1250000\nBypass,South,118250000,987654321\n",
    );
    await ui.advance("Next");
    await ui.fill({ capacity: "150,000,000" });
    await ui.press("Add a limit");
    await ui.dialog.getByLabel("Amount").fill("120,000,000");
    const fields = ui.dialog.locator(":is(select, input:not([type])):visible");
    assert.equal(await fields.count(), 5);
    assert.deepEqual(await fields.evaluateAll(cutTexts), []);
    await ui.advance("Preview");
    await assertWhole("#import-preview");
    await ui.advance("Confirm");
    await assertWhole("#import-plan");
    await ui.submit("Close");
    await ui.shows("#limits", /with 1,750,000 left/);
    await ui.shows("#used", /118,292,000 of 150,000,000, with 31,708,000 left/);
    await assertWhole("#board");
  });
}
