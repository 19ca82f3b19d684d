// A rule holds whoever edits the list. Each page here has a fresh profile, and
// so knows only what the server tells it.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

/** @import { TestContext } from "node:test" */

const HEADER = "Id,Project,District,Cost,Votes,Needs,Excluded";
const ROWS = `
1,Roof,North,40,100,,
2,Bench,North,5,5,,
3,Road,South,20,0,,
4,School,South,20,50,Road,
5,Casino,East,10,900,,yes
`;

/**
 * Imports the list with a budget of 200, in a page that is then closed.
 * @param {TestContext} t
 * @param {Parameters<Dashboard["addRule"]>[0][]} [rules]
 */
async function imported(t, rules = [{ column: "District", amount: "45" }]) {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop("may.csv", HEADER + ROWS);
  await ui.advance("Next");
  await ui.fill({ capacity: "200" });
  for (const rule of rules) await ui.addRule(rule);
  await ui.advance("Preview");
  await ui.advance("Confirm");
  const stored = await ui.page.evaluate(
    () => localStorage.length + sessionStorage.length,
  );
  assert.equal(stored, 0);
  await ui.page.close();
  return server;
}

/**
 * What a group's funded items really cost, by their own cells.
 * @param {Server} server
 * @param {string} group
 */
async function spentOn(server, group, column = "District") {
  /** @type {{items: {weight: number, meta: Record<string, string>}[]}} */
  const { items } = await server.get("/items?selected=true");
  const own = items.filter(
    ({ meta }) => meta[column]?.toLowerCase() === group.toLowerCase(),
  );
  return own.reduce((sum, { weight }) => sum + weight, 0);
}

test("another browser has the list's names, headers, rules and download", async (t) => {
  const server = await imported(t, [
    { column: "District", amount: "25%" },
    { column: "District", group: "South", amount: "60" },
    { kind: "at_least", column: "District", group: "North", amount: "1" },
  ]);
  const ui = await Dashboard.open(t, server);
  await ui.listsItems(["Roof", "Bench", "Road", "School", "Casino"]);
  await ui.shows("#items thead", /Project\s+Cost\s+Votes/);
  await ui.lists("#items .reason button", [
    ...Array(4).fill("Funded"),
    "Excluded",
  ]);
  await ui.shows("#limits", /District\/North \(items\)\s+2\s+Met: at least 1/);
  const { buffer } = await ui.download("Download plan");
  const { header } = JSON.parse(await server.send("POST", "/inspect", buffer));
  assert.equal(header.join(), `${HEADER},Funded,Why`);
  await ui.press("Settings");
  await ui.listsRules([
    "per District 25%",
    "per District South 60",
    "at_least District North 1",
  ]);
  await ui.counts("dialog[open] .limits li", 0);
});

test("a project that another browser adds is bound by its district's cap", async (t) => {
  const server = await imported(t);
  const ui = await Dashboard.open(t, server);
  await ui.shows("#items thead", /Votes/);
  await ui.press("Add item");
  await ui.fill({ id: "6", weight: "30", value: "10" });
  await ui.dialog.getByLabel("Project").fill("Gym");
  await ui.dialog.getByLabel("District").fill("north");
  await ui.submit("Add");
  await ui.shows(
    "#items tbody tr:last-child",
    /Gym[^]*No room in District\/North/,
  );
  assert.equal(await spentOn(server, "North"), 45);
});

test("a cost that is edited after a JSON import with numbers counts in full", async (t) => {
  const server = await Server.start(t);
  const items = [
    { id: "a", cost: 40, value: 10, district: "N", year: 2026, hours: 1 },
    { id: "b", cost: 5, value: 5, district: "N", year: 2027, hours: 1 },
  ];
  await server.send(
    "POST",
    "/import?capacity=200&policy=sticky&per=district=45&limit=hours=2000",
    items,
  );
  const ui = await Dashboard.open(t, server);
  await ui.press("Edit a");
  await ui.fill({ weight: "90" });
  await ui.dialog.getByLabel("year").fill("2028");
  await ui.dialog.getByLabel("hours").fill("1,500");
  await ui.submit("Save");
  const { meta, uses } = await server.get("/items/a");
  assert.deepEqual(
    [meta.year, uses],
    [2028, { "district/N": 90, hours: 1500 }],
  );
  assert.equal(await spentOn(server, "N", "district"), 5);
});

test("two people edit one project, and both edits count", async (t) => {
  const server = await imported(t);
  const [one, other] = [
    await Dashboard.open(t, server),
    await Dashboard.open(t, server),
  ];
  for (const ui of [one, other]) await ui.press("Edit Bench");
  await one.fill({ weight: "30" });
  await one.dialog.getByLabel("Project").fill("Benches");
  await other.dialog.getByLabel("District").fill("South");
  await one.submit("Save");
  await other.submit("Save");
  const { meta, uses } = await server.get("/items/2");
  assert.deepEqual([meta.Project, uses], ["Benches", { "District/South": 30 }]);
  assert.equal(await spentOn(server, "South"), 40);

  for (const ui of [one, other]) await ui.press("Edit Benches");
  await one.dialog.getByLabel("District").fill("");
  await other.dialog.getByLabel("District").fill("West");
  await one.submit("Save");
  await other.press("Save");
  await other.shows("dialog .error", /Somebody else has changed this item/);
  assert.equal((await server.get("/items/2")).uses, undefined);
});

test("a cap that is added in Settings binds, and can be changed and removed", async (t) => {
  const server = await imported(t, []);
  const ui = await Dashboard.open(t, server);
  await ui.press("Settings");
  await ui.press("Add a limit");
  await ui.dialog.getByLabel("Name").fill("district/*");
  await ui.dialog.getByLabel("Amount").fill("40");
  await ui.press("Save");
  await ui.shows(
    "dialog .error",
    /No item would use “district\/\*”.*Add a rule/,
  );
  await ui.press("Remove");
  await ui.addRule({ amount: "20%" });
  await ui.submit("Save");
  assert.equal(await spentOn(server, "North"), 40);

  await ui.press("Settings");
  await ui.listsRules(["per District 20%"]);
  await ui.fill({ capacity: "100" });
  await ui.submit("Save");
  assert.deepEqual((await server.get("/config")).limits, { "District/*": 20 });
  assert.equal(await spentOn(server, "North"), 5);

  await ui.press("Settings");
  await ui.press("Remove");
  await ui.submit("Save");
  const { limits, measures } = await server.get("/config");
  assert.deepEqual([limits, measures], [{}, undefined]);
  assert.equal(await spentOn(server, "North"), 45);
});

test("Settings makes of each kind of rule what an import does, and removes it", async (t) => {
  const rules = [
    { kind: "per", column: "District", amount: "45" },
    { kind: "one_of", column: "District" },
    { kind: "exactly", column: "District", group: "North", amount: "1" },
    { kind: "at_most", column: "District", amount: "3" },
    { kind: "limit", column: "Cost", amount: "150" },
    { kind: "max_count", amount: "4" },
    { kind: "min_per", column: "District", group: "North", amount: "5" },
    { kind: "minimum", column: "Votes", amount: "10" },
    { kind: "min_count", amount: "1" },
  ];
  const [byImport, bySettings] = [
    await imported(t, rules),
    await imported(t, []),
  ];
  const editor = await Dashboard.open(t, bySettings);
  await editor.press("Settings");
  for (const rule of rules) await editor.addRule(rule);
  await editor.submit("Save");
  assert.deepEqual(
    await bySettings.get("/config"),
    await byImport.get("/config"),
  );

  const ui = await Dashboard.open(t, byImport);
  await ui.press("Settings");
  await ui.counts("dialog[open] .rules li", rules.length);
  for (let left = rules.length; left > 0; left -= 1)
    await ui.button("Remove").first().click();
  await ui.submit("Save");
  const { limits, minimums, measures } = await byImport.get("/config");
  assert.deepEqual([limits, minimums, measures], [{}, undefined, undefined]);
});

test("the fields for requirements and exclusion edit the real ones", async (t) => {
  const server = await imported(t);
  const ui = await Dashboard.open(t, server);
  await ui.press("Edit School");
  await ui.lists("#item-columns label", ["Project", "District"]);
  const needs = ui.dialog.getByRole("group", { name: /^Needs/ });
  await needs.getByLabel("Required item").fill("Casino");
  await ui.submit("Save");
  const { requires, selected } = await server.get("/items/4");
  assert.deepEqual([requires, selected], [["5"], false]);

  await ui.press("Edit Casino");
  await ui.field("excluded").uncheck();
  await ui.submit("Save");
  assert.equal((await server.get("/items/4")).selected, true);
});

test("a colleague's import starts from the last one's options, and from Settings", async (t) => {
  const server = await imported(t, [{ column: "District", amount: "25%" }]);
  await server.send("PATCH", "/config", { limits: { "District/South": 60 } });
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "june.csv",
    `${HEADER}${ROWS}6,Arcade,East,1,800,,yes\n7,Shop,East,1,700,Arcade,\n8,Gym,North,30,9,,\n`,
  );
  await ui.advance("Next");
  await ui.listsRules(["per District 25%", "per District South 60"]);
  await ui.advance("Preview");
  await ui.advance("Confirm");
  assert.deepEqual((await server.get("/solution")).items.sort(), [
    "1",
    "2",
    "3",
    "4",
  ]);
  assert.deepEqual((await server.get("/config")).limits, {
    "District/*": 50,
    "District/South": 60,
  });
});

test("an import asks which column takes the place of one that is gone", async (t) => {
  const server = await imported(t, [
    { column: "District", amount: "45" },
    { column: "District", group: "South", amount: "60" },
  ]);
  await server.send("PUT", "/items/Kiosk", {
    weight: 1,
    value: 1,
    meta: { District: "East" },
  });
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "june.csv",
    `Id,Project,Ward,Cost,Votes,Needs,Struck${ROWS}6,Gym,North,30,9,,\n7,Arcade,East,1,800,,yes\n`,
  );
  await ui.shows(
    "dialog [name=excluded_column]",
    /Which replaces “Excluded”\?/,
  );
  await ui.press("Next");
  await ui.counts("dialog[open] select:invalid", 1);
  await ui.field("excluded_column").selectOption("Struck");
  await ui.advance("Next");
  await ui.shows(
    "dialog .rules",
    /no column “District”\. Which one takes its place\?/,
  );
  await ui.press("Preview");
  await ui.counts("dialog[open] select:invalid", 2);
  await ui.dialog.locator(".column").first().selectOption("Ward");
  await ui.advance("Preview");
  await ui.shows("#import-absent", /rule on “Ward” counts only[^]*Kiosk/);
  await ui.advance("Confirm");
  const { limits, measures } = await server.get("/config");
  assert.deepEqual(limits, { "Ward/*": 45, "Ward/South": 60 });
  assert.deepEqual(measures, { "Ward/*": { by: "Ward" } });
  assert.equal(await spentOn(server, "North", "Ward"), 45);
  assert.equal((await server.get("/items/7")).reason, "excluded");
});

test("a file without a rule's column can leave the items their cells", async (t) => {
  const server = await imported(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "costs.csv",
    "Id,Project,Cost,Votes,Needs,Excluded\n2,Bench,9,5,,\n",
  );
  await ui.advance("Next");
  await ui.dialog
    .locator(".column")
    .selectOption({ label: "None: the items keep theirs" });
  await ui.advance("Preview");
  await ui.advance("Confirm");
  assert.deepEqual((await server.get("/items/2")).uses, {
    "District/North": 9,
  });
  assert.equal(await spentOn(server, "North"), 40);
});

test("a rule that is removed in an import goes, and its column's other rule stays", async (t) => {
  const server = await imported(t, [
    { column: "District", amount: "45" },
    { kind: "min_per", column: "District", amount: "5" },
  ]);
  const ui = await Dashboard.open(t, server);
  await ui.drop("june.csv", HEADER + ROWS);
  await ui.advance("Next");
  await ui.button("Remove").last().click();
  await ui.advance("Preview");
  await ui.shows(
    "dialog .notes",
    /“A least spend for each District” is removed/,
  );
  await ui.advance("Confirm");
  const { limits, minimums, measures } = await server.get("/config");
  assert.deepEqual(
    [limits, minimums, measures],
    [{ "District/*": 45 }, undefined, { "District/*": { by: "District" } }],
  );
});

test("a list that has named limits alone shows them as that, and can be given the rule", async (t) => {
  const server = await Server.start(t, { STEADYPACK_POLICY: "sticky" });
  await server.send("PATCH", "/config", {
    limits: { "District/*": 4, excluded: 0 },
  });
  const meta = { District: "North" };
  await server.send("PUT", "/items/Roof", {
    weight: 3,
    value: 9,
    meta,
    uses: { "District/North": 3 },
  });
  await server.send("PUT", "/items/Casino", {
    weight: 1,
    value: 9,
    uses: { excluded: 1 },
  });
  const ui = await Dashboard.open(t, server);
  await ui.lists("#items .reason button", ["Excluded", "Selected"]);
  await ui.press("Settings");
  await ui.counts("dialog[open] .limits li", 2);
  await ui.submit("Cancel");

  await ui.drop("a.csv", "id,District,cost,value\nRoof,North,3,9\n");
  await ui.advance("Next");
  await ui.addRule({ column: "District", amount: "4" });
  await ui.advance("Preview");
  await ui.advance("Confirm");
  await server.send("PATCH", "/items/Roof", { weight: 5 });
  assert.equal(await spentOn(server, "North"), 0);
});
