// What an import shows before it is confirmed.

import assert from "node:assert/strict";
import { test } from "node:test";
import { Dashboard } from "./harness/dashboard.js";
import { Server } from "./harness/server.js";

/**
 * The amounts in a column of a plan's funded lines, added up.
 * @param {Dashboard} ui
 * @param {string} step
 */
async function fundedCost(ui, step) {
  const cells = ui.page.locator(`${step} [data-part=Funded] td:nth-child(2)`);
  await cells.first().waitFor();
  const texts = await cells.allTextContents();
  return texts.reduce((sum, text) => sum + Number(text.replaceAll(",", "")), 0);
}

const MAY = "Project,Cost,Votes\nHall,40000,90\nPool,30000,80\nPark,750,70\n";
const JUNE = "Project,Cost,Votes\nHall,40000,90\nCity park,750,70\n";

/** @param {import("node:test").TestContext} t */
async function previewJune(t) {
  const server = await Server.start(t);
  await server.send(
    "POST",
    "/import?capacity=100k&policy=sticky&fill=true&id_column=Project",
    MAY,
  );
  const ui = await Dashboard.open(t, server);
  await ui.drop("june.csv", JUNE);
  await ui.advance("Next");
  await ui.advance("Preview");
  return { server, ui };
}

test("live items that the file lacks are named, and count in every total", async (t) => {
  const { ui } = await previewJune(t);
  await ui.shows(
    "#import-absent",
    /lacks 2 items.*30,750 of the budget[^]*Park Funded with 750\s+Pool Funded with 30,000/,
  );
  await ui.shows("dialog .summary", /4 items would be funded[^]*71,500 of/);
  assert.equal(await fundedCost(ui, "#import-preview"), 71_500);
  await ui.advance("Confirm");
  assert.equal(await fundedCost(ui, "#import-plan"), 71_500);
  const { buffer } = await ui.download("download it as CSV");
  const rows = buffer
    .toString()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  const funded = rows.filter((cells) => cells[3] === "yes");
  assert.deepEqual(
    funded.map(([name, cost]) => `${name} ${cost}`),
    ["Hall 40000", "City park 750", "Park 750", "Pool 30000"],
  );
});

test("live items that the file lacks can be deleted from the preview", async (t) => {
  const { server, ui } = await previewJune(t);
  await ui.press("Delete what the file lacks");
  await ui.lists('[data-group="Deleted"] .chip', ["Park", "Pool"]);
  assert.ok(await ui.page.locator("#import-absent").isHidden());
  assert.equal(await fundedCost(ui, "#import-preview"), 40_750);
  await ui.advance("Confirm");
  assert.deepEqual(await server.ids(), ["City park", "Hall"]);
});

test("a long list's table adds up to its summary", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  const rows = Array.from(
    { length: 800 },
    (_, at) => `p${at},10,${1 + ((at * 37) % 800)}`,
  );
  await ui.drop("long.csv", `id,cost,value\n${rows.join("\n")}\n`);
  await ui.advance("Next");
  await ui.fill({ capacity: "2970" });
  await ui.advance("Preview");
  await ui.shows("dialog .summary", /297 items would be funded/);
  await ui.shows(
    "dialog .plan",
    /^Funded \(297\)[^]*more, in the download[^]*Total\s+2,970[^]*Not funded \(503\)/,
  );
  assert.equal(await fundedCost(ui, "#import-preview"), 2970);
});

test("columns of needs and exclusions are proposed, and a note on one that is unused comes first", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "a.csv",
    "Project,District,Cost,Votes,Needs,Excluded\nRoad,North,20,0,,\nSchool,South,30,50,Road,\nCasino,South,10,900,,yes\n",
  );
  await ui.lists("dialog th small", [
    "Name",
    "",
    "Cost",
    "Value",
    "Needs",
    "Never funded",
  ]);
  await ui.advance("Next");
  await ui.fill({ capacity: "100" });
  await ui.addRule({ amount: "45" });
  await ui.advance("Preview");
  await ui.lists('#import-preview [data-part="Funded"] .id', [
    "Road",
    "School",
  ]);
  await ui.shows("dialog .usages", /District\/North\s+20 of 45, with 25 left/);
  await ui.shows("dialog .usages", /District\/South\s+30 of 45, with 15 left/);

  await ui.press("Back");
  await ui.press("Back");
  await ui.field("excluded_column").selectOption("");
  await ui.advance("Next");
  await ui.advance("Preview");
  await ui.shows(
    "#import-preview",
    /ruled out by "Excluded"; “Never funded”[^]*Funded \(3\)/,
  );
});

test("minimums that cannot be met are explained before Confirm, and after it", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "a.csv",
    "Project,District,Cost,Votes\nRoof,North,60,9\nPark,South,60,5\n",
  );
  await ui.advance("Next");
  await ui.fill({ capacity: "100" });
  await ui.addRule({ kind: "min_per", column: "District", amount: "55" });
  await ui.advance("Preview");
  await ui.shows("dialog .summary .error", /110.*100[^]*55/);
  await ui.shows("dialog .usages", /Not met, by 55: at least 55/);
  assert.doesNotMatch(await ui.dialog.innerText(), /No plan is better/);
  await ui.advance("Confirm");
  await ui.submit("Close");

  await ui.press("Find out why");
  await ui.shows(
    "dialog .outcome",
    /No selection reaches the minimum of District\/North and District\/South within the limit of the budget/,
  );
});

test("a later import shows old and new costs, changed rules, and why an item is evicted", async (t) => {
  const server = await Server.start(t);
  const header = "Project,District,Cost,Votes\n";
  await server.send(
    "POST",
    "/import?capacity=1.5M&policy=sticky&per=District=800k&id_column=Project",
    `${header}Roof,North,500000,90\nGym,North,250000,10\nPark,South,700000,50\n`,
  );
  const ui = await Dashboard.open(t, server);
  await ui.shows("#used", /1,450,000 of 1,500,000, with 50,000 left/);
  await ui.drop(
    "june.csv",
    `${header}Roof,North,540000,90\nGym,North,250000,10\nPark,South,700000,50\n`,
  );
  await ui.advance("Next");
  await ui.dialog.getByLabel("Amount").fill("750,000");
  await ui.advance("Preview");
  await ui.shows('[data-group="Changed"]', /Roof Cost: 500,000 → 540,000/);
  await ui.shows('[data-group="Evicted"]', /Gym .*North.*210,000/);
  await ui.shows(
    "dialog .notes",
    /“A budget for each District” changes from 800,000 to 750,000/,
  );
});

test("a row whose prerequisite was withdrawn can stay on the list, unfunded", async (t) => {
  const server = await Server.start(t);
  const ui = await Dashboard.open(t, server);
  await ui.drop(
    "a.csv",
    "Project,Cost,Votes,Needs\nSchool,3,50,Road\nPark,1,5,\n",
  );
  await ui.shows("dialog td", /School/);
  await ui.press("Next");
  await ui.shows(
    "dialog .error",
    /Road[^]*“Keep a row that needs one that is not in the file”/,
  );
  await ui.dialog.getByLabel("Keep a row that needs").check();
  await ui.advance("Next");
  await ui.fill({ capacity: "10" });
  await ui.advance("Preview");
  await ui.shows('#import-preview [data-part="Not funded"]', /School[^]*Road/);
  await ui.advance("Confirm");
  assert.equal(
    (await server.get("/items/School")).reason,
    "missing_requirement",
  );
});
