import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

const HEADER = "Project,District,Asked for,Votes\n";
const MAY = `${HEADER}Roof,North,"$42,000",90
Library,North,"$30,000",60
Park,South,"$25,000",50
Pool,South,"$80,000",70
`;

/** @param {string} title */
const group = (title) => `[data-group="${title}"] .chip`;

/**
 * Takes the list for May up to its preview, with 50,000 for each district.
 * @param {Dashboard} ui
 */
async function previewMay(ui) {
  await ui.drop("may.csv", MAY);
  await ui.lists("dialog tbody td:first-child", [
    "Roof",
    "Library",
    "Park",
    "Pool",
  ]);
  await ui.field("weight_column").selectOption("Asked for");
  await ui.lists("dialog th small", ["Name", "", "Cost", "Value"]);
  await ui.advance("Next");

  assert.equal(await ui.field("capacity").inputValue(), "");
  assert.ok(await ui.dialog.getByLabel("Keep what is granted").isChecked());
  await ui.fill({ capacity: "100k" });
  await ui.press("Add a limit");
  assert.equal(
    await ui.dialog.getByLabel("Column", { exact: true }).inputValue(),
    "District",
  );
  await ui.dialog.getByLabel("Amount").fill("50,000");
  assert.ok(await ui.dialog.getByLabel("Same list, same answer").isDisabled());
  await ui.advance("Preview");
}

test("a dropped file becomes a plan to download", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await previewMay(ui);
  await ui.shows(
    "dialog .summary",
    /2 items would be funded[^]*67,000 of 100,000, with 33,000 left/,
  );
  await ui.lists(group("Added"), ["Library", "Park", "Pool", "Roof"]);
  assert.equal((await server.get("/solution")).revision, 0);

  await ui.advance("Confirm");
  const { sheet, ...config } = await server.get("/config");
  assert.deepEqual(sheet.options.per, ["District=50,000"]);
  assert.deepEqual(config, {
    capacity: 100_000,
    epsilon: 0.05,
    policy: "sticky",
    seed: 0,
    fill: true,
    limits: { "District/*": 50_000 },
    measures: { "District/*": { by: "District" } },
  });
  const csv = await ui.download("download it as CSV");
  const lines = csv.buffer.toString().trim().split(/\r?\n/);
  assert.equal(lines[0], "Project,District,Asked for,Votes,Funded,Why");
  assert.match(lines[1] ?? "", /^Roof,North,"\$42,000",90,yes,/i);
  assert.match(lines[2] ?? "", /^Library,.*,no,.*District\/North/i);
  const xlsx = await ui.download("Download the plan");
  assert.equal(xlsx.name, "may-plan.xlsx");
  const workbook = JSON.parse(
    await server.send("POST", "/inspect", xlsx.buffer),
  );
  assert.deepEqual(workbook.header, lines[0]?.split(","));
  await ui.submit("Close");

  await ui.shows(
    "#items tbody tr:first-child",
    /Library\s+District: North\n[^]*No room in District\/North/,
  );
  await ui.page.getByLabel("Search").fill("SOUTH");
  await ui.listsItems(["Park", "Pool"]);
  await ui.press("Edit Park");
  await ui.fill({ weight: "26000" });
  await ui.dialog.getByRole("textbox", { name: "District" }).fill('"East"');
  await ui.submit("Save");
  const { meta, uses } = await server.get("/items/Park");
  assert.deepEqual(meta, { District: '"East"' });
  assert.deepEqual(uses, { 'District/"East"': 26_000 });
});

test("the next file keeps the limits, and its preview hides nothing", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await previewMay(ui);
  await ui.advance("Confirm");
  await ui.submit("Close");

  await ui.drop(
    "june.csv",
    `${HEADER}Roof,North,42000,90\nLibrary,North,31000,60\nPark,South,25000,50\nClinic,South,45000,400\n`,
  );
  await ui.field("weight_column").selectOption("Asked for");
  await ui.advance("Next");
  assert.equal(await ui.field("capacity").inputValue(), "100,000");
  await ui.fill({ capacity: "120000" });
  await ui.field("replace").check();
  await ui.advance("Preview");
  await ui.lists(group("Added"), ["Clinic"]);
  await ui.lists(group("Changed"), ["Library"]);
  await ui.lists(group("Deleted"), ["Pool"]);
  await ui.lists(group("Evicted"), ["Park"]);
  await ui.shows("dialog .notes", /budget changes from 100,000 to 120,000/);

  await server.add("Late", 1, 1);
  await ui.press("Confirm");
  await ui.shows("dialog .error", /changed since the preview/);
  await ui.lists(group("Deleted"), ["Late", "Pool"]);
  assert.ok((await server.ids()).includes("Pool"));
  await server.add("Later", 1, 1);
  await ui.press("Import even if the knapsack changes again");
  await ui.listsItems(["Clinic", "Library", "Park", "Roof"]);
  assert.deepEqual((await server.get("/items/Clinic")).uses, {
    "District/South": 45_000,
  });
});

test("a limit still binds a column whose header has other capitals", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await previewMay(ui);
  await ui.advance("Confirm");
  await ui.submit("Close");

  await ui.drop("june.csv", "Project,district,Cost,Votes\nGym,north,900,5\n");
  await ui.lists("dialog tbody td:first-child", ["Gym"]);
  await ui.advance("Next");
  await ui.advance("Preview");
  await ui.advance("Confirm");
  assert.deepEqual((await server.get("/items/Gym")).uses, {
    "District/North": 900,
  });
});

test("each kind of limit reaches the server", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "sites.csv",
    "id,cost,value,Site,Staff\na,1,1,x,2\nb,1,2,x,3\n",
  );
  await ui.advance("Next");
  await ui.fill({ capacity: "9" });
  const rule = ui.dialog.locator(".amounts li").last();
  await ui.press("Add a limit");
  await rule.getByLabel("Kind").selectOption("At most one for each");
  await ui.press("Add a limit");
  await rule.getByLabel("Kind").selectOption("A cap on the total of");
  await rule.getByLabel("Column").selectOption("Staff");
  await rule.getByLabel("Amount").fill("4");
  await ui.press("Add a limit");
  await rule.getByLabel("Kind").selectOption("A cap on how many are funded");
  await rule.getByLabel("Amount").fill("5");
  await ui.advance("Preview");
  await ui.advance("Confirm");
  assert.deepEqual((await server.get("/config")).limits, {
    "Site/*": 1,
    Staff: 4,
    count: 5,
  });
  assert.deepEqual((await server.get("/items/b")).uses, {
    "Site/x": 1,
    Staff: 3,
    count: 1,
  });
});

test("a chosen file's bad rows are told with a remedy in the form's words", async (t) => {
  const server = await Server.start(t);
  await server.add("old", 1, 1);
  const ui = await Dashboard.open(t, server);
  await ui.press("Import file");
  const buffer = Buffer.from("id;bulk;value\ntent;7,5;90\nmap;ask Kim;3\n");
  await ui
    .field("file")
    .setInputFiles({ name: "a.csv", mimeType: "text/csv", buffer });
  await ui.field("weight_column").selectOption("bulk");
  await ui.press("Next");
  await ui.shows("dialog .error", /Line 3[^]*“Skip bad rows”/);
  await ui.dialog.getByLabel("Skip bad rows").check();
  await ui.advance("Next");

  await ui.dialog.getByLabel("Same list, same answer").check();
  await ui.field("replace").check();
  await ui.fill({ capacity: "1" });
  await ui.advance("Preview");
  await ui.shows("dialog .summary", /Nothing would be funded/);
  await ui.press("Back");
  await ui.fill({ capacity: "8" });
  await ui.advance("Preview");
  await ui.advance("Confirm");
  await ui.lists("#items td[data-text=weight]", ["7.5"]);
  assert.equal((await server.get("/config")).policy, "transport");
});

test("a file's own budget and limits are offered, and its cells stay text", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "city.pb",
    `META
key;value
budget;500
categories;sport,art
budget_per_category;100,400
PROJECTS
project_id;cost;votes;category;name
1;200;90;sport;<img src=x>
2;300;10;art;Mural
VOTES
voter_id;vote
`,
  );
  await ui.shows("dialog td", /<img src=x>/);
  await ui.advance("Next");
  assert.equal(await ui.field("capacity").inputValue(), "500");
  await ui.advance("Preview");
  await ui.lists(group("Newly funded"), ["Mural"]);
});

test("JSON in which only some items have a pin is read whole", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  const items = [
    { id: "a", weight: 9, value: 9 },
    { id: "b", weight: 9, value: 1, pinned: true },
  ];
  await ui.drop("items.json", JSON.stringify({ capacity: 10, items }));
  await ui.advance("Next");
  await ui.advance("Preview");
  await ui.lists(group("Newly funded"), ["b"]);
});

test("the preview names the columns that were read, and a rival", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop("a.csv", "Project,Weight,Budget,Votes\nRoof,1,900,5\n");
  await ui.advance("Next");
  await ui.fill({ capacity: "10" });
  await ui.advance("Preview");
  await ui.shows("dialog .notes", /Costs are from “Weight”[^]*not "Budget"/);
});

test("another file keeps the columns, the budget and the rules that were entered", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await previewMay(ui);
  await ui.press("Back");
  await ui.press("Back");
  await ui.choose("mended.csv", `${MAY}Gym,East,900,5\n`);
  await ui.shows("dialog td", /Gym/);
  await ui.advance("Next");
  await ui.advance("Preview");
  await ui.advance("Confirm");
  const { capacity, limits } = await server.get("/config");
  assert.deepEqual([capacity, limits], [100_000, { "District/*": 50_000 }]);
  assert.equal((await server.get("/items/Gym")).weight, 900);
});
