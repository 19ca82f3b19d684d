// The third step: what the import would do. Whatever could make the plan wrong
// stands above it.

import { total } from "../api/amount.js";
import { find, html, setTexts } from "../dom.js";
import { createLimit, fillLimit } from "../panels/limit.js";
import { count, counted, inFull } from "../words.js";
import { importOptions, newRuleColumns, ruleChanges } from "./budget.js";
import { changeGroups, detailList } from "./changes.js";
import { summaryOf } from "./summary.js";
import { planTable } from "./table.js";

/** @import { Change, Overview, Plan, PlanRow, Tally } from "../api/types.js" */

const step = find("#import-preview");

/** @type {Record<string, string>} */
const POLICIES = {
  sticky: "Keep what is granted",
  transport: "Same list, same answer",
};

/**
 * What changes beside the items, in a knapsack that is in use.
 * @param {Overview} before
 * @param {Change} change
 */
function settingChanges({ config, stats }, { solution }) {
  if (stats.items === 0) return [];
  const { policy, fill } = importOptions();
  return [
    config.capacity !== solution.capacity &&
      `The budget changes from ${inFull(config.capacity)} to ${inFull(solution.capacity)}.`,
    config.policy !== policy &&
      `The policy changes from “${POLICIES[config.policy]}” to “${POLICIES[policy]}”.`,
    config.fill !== fill &&
      `What is left over will ${fill ? "now" : "no longer"} be spent.`,
    ...ruleChanges(),
  ].filter((text) => text !== false);
}

/** @param {Tally} tally */
function reading({ rows, unchanged, skipped, sheet, columns }) {
  const source = sheet === null ? "the file" : `the sheet “${sheet}”`;
  return [
    `Read ${counted(rows, "item")} from ${source}.`,
    columns.weight &&
      `Costs are from “${columns.weight}”, and values from “${columns.value}”.`,
    unchanged > 0 && `Found ${count(unchanged)} unchanged.`,
    skipped > 0 && `Skipped ${counted(skipped, "other row")}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

/**
 * @param {Overview} before
 * @param {Change} change Of a dry run that lists its ids.
 * @param {string[]} remarks The reader's notes, in the form's words.
 */
export function showPreview(before, change, remarks) {
  const tally = /** @type {Required<Tally>} */ (change.import);
  const plan = /** @type {Plan} */ (change.plan);
  const notes = [...settingChanges(before, change), reading(tally), ...remarks];
  const limits = (plan.limits ?? []).map((limit) =>
    fillLimit(createLimit(), limit),
  );
  /** @type {(selector: string, children: HTMLElement[]) => void} */
  const show = (selector, children) =>
    find(selector, HTMLElement, step).replaceChildren(...children);
  show(".summary", summaryOf(plan, "would be"));
  show(
    ".notes",
    notes.map((note) => html("li", {}, note)),
  );
  show(".usages", limits);
  show(".plan", planTable(plan, tally.columns));

  const isFirst = before.stats.items === 0;
  show(".groups", changeGroups(change, isFirst));
  find("#import-changes").toggleAttribute("open", !isFirst);

  const [absent, lacking] = [plan.absent ?? [], tally.ids.absent?.length ?? 0];
  find("#import-absent").hidden = lacking === 0;
  // A skipped row's item is spared even then.
  find("#import-absent button").hidden = importOptions().replace;
  setTexts(step, { absent: absenceOf(absent, lacking) });
  const standings = absent.map((row) => ({
    name: row.name,
    detail: standingOf(row),
  }));
  show("#import-absent div", [detailList(standings, lacking, "changed")]);
}

/** @param {PlanRow} row */
const standingOf = ({ funded, weight }) =>
  funded ? `Funded with ${inFull(weight)}` : "Not funded";

/**
 * @param {PlanRow[]} shown
 * @param {number} size
 */
function absenceOf(shown, size) {
  const spent = total(
    shown.filter((row) => row.funded).map((row) => row.weight),
  );
  const amount = `${size > shown.length ? "at least " : ""}${inFull(spent)}`;
  const escapes = newRuleColumns().map(
    (column) =>
      `A rule on “${column}” counts only the items that have that column.`,
  );
  const lack = `This file lacks ${counted(size, "item")} that would stay on the list, and take ${amount} of the budget.`;
  return [lack, ...escapes].join(" ");
}
