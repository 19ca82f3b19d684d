import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

const IDS = [
  "  two  spaces ",
  '"meta":{"weight":1}\\',
  "%41",
  ".",
  "..",
  "<img src=x onerror=alert(1)>",
  "A",
  "__proto__",
  "a/b?c#d&e+f",
  "\u202eright to left",
  "\ue000",
  "🎒",
];

test("any id is shown as text, and each action hits its own item", async (t) => {
  const server = await Server.start(t, { STEADYPACK_CAPACITY: "100" });
  const markup = "<script>alert(1)</script><img src=x>";
  for (const id of IDS) {
    await server.send("POST", "/items", {
      id,
      weight: 1,
      value: 1,
      meta: markup,
    });
  }
  const ui = await Dashboard.open(t, server);
  await ui.listsItems(IDS);
  await ui.lists("#changes .chip", IDS.toReversed());
  await ui.lists(
    "#items code",
    IDS.map(() => `"${markup}"`),
  );
  await ui.counts("#scatter circle", IDS.length);
  await ui.counts("main img, main script", 0);

  const row = ui.page.locator("#items tbody tr").first();
  for (const [index, id] of IDS.entries()) {
    await row.getByText("Edit", { exact: true }).click();
    await ui.fill({ value: "2" });
    await ui.submit("Save");
    await row.getByText("Pin", { exact: true }).click();
    await row.getByText("Unpin", { exact: true }).waitFor();
    const [item] = (await server.get("/items")).items;
    assert.deepEqual(
      [item.id, item.value, item.pinned, item.meta],
      [id, 2, true, markup],
    );

    await row.getByText("Delete", { exact: true }).click();
    await ui.lists("dialog[open] h2 .id", [id]);
    await ui.submit("Delete");
    await ui.listsItems(IDS.slice(index + 1));
  }
});

test("editing and pinning keep every digit, and meta as it was written", async (t) => {
  const weight = "123456789012345678.123456789012";
  const capacity = "999999999999999999.999999999999";
  const meta = String.raw`{"z":1.10,"2":[12345678901234567890123,1e400],"z":"\u00e9\ud800\"}]","weight":{"meta":-0}}`;
  const server = await Server.start(t, { STEADYPACK_CAPACITY: capacity });
  await server.send(
    "PUT",
    "/items/a",
    `{"weight":${weight},"value":1e-12,"meta":${meta}}`,
  );
  const ui = await Dashboard.open(t, server);
  await ui.lists("#items td[data-text]", [weight, "0.000000000001"]);

  await ui.press("Pin a");
  await ui.lists("#items td.reason", ["Pinned"]);
  await ui.press("Edit a");
  assert.equal(await ui.field("weight").inputValue(), weight);
  assert.equal(await ui.field("meta").inputValue(), meta);
  await ui.fill({ value: capacity });
  await ui.submit("Save");
  assert.equal(
    await server.send("GET", "/items/a"),
    `{"id":"a","weight":${weight},"value":${capacity},"pinned":true,"meta":${meta},"selected":true,"reason":"pinned"}`,
  );

  await ui.press("Settings");
  assert.equal(await ui.field("capacity").inputValue(), capacity);
});

test("the charts place zeros and extremes inside their frames", async (t) => {
  const server = await Server.start(t, { STEADYPACK_CAPACITY: "0" });
  await server.add("nothing", 0, 0);
  const ui = await Dashboard.open(t, server);
  await ui.counts("#value-chart .line", 2);
  await server.add("least", 1e-12, 1e-12);
  await server.add("most", 1e18, 1e18);
  await ui.counts("#scatter circle", 3);
  await ui.shows("#scatter", /weight \(log\)/);
  const strays = await ui.page.locator("#scatter svg").evaluate((svg) => {
    const [width, height] = [svg.clientWidth, svg.clientHeight];
    return [...svg.querySelectorAll("circle")]
      .map((dot) => ({ x: dot.cx.baseVal.value, y: dot.cy.baseVal.value }))
      .filter(({ x, y }) => !(x > 0 && x < width && y > 0 && y < height));
  });
  assert.deepEqual(strays, []);
});
