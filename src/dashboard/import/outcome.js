// The last two steps: what the import would do, and what it did.

import { difference } from "../api/amount.js";
import { find, html } from "../dom.js";
import { retryOf } from "../errors.js";
import { IDS_PREVIEWED, chips, few, without } from "../panels/diff.js";
import { nameOf } from "../vocabulary.js";
import { count, counted, inFull, percent, unmetOf } from "../words.js";
import { planTable } from "./table.js";

/** @import { Change, Columns, Overview, Plan, Tally } from "../api/types.js" */

/** @type {Record<string, string>} */
const POLICIES = {
  sticky: "Keep what is granted",
  transport: "Same list, same answer",
};

/**
 * @param {Change} change
 * @param {"would be" | "is"} tense
 */
function summary({ solution }, tense) {
  const { weight, capacity, value, upper_bound, certified_ratio } = solution;
  const unmet = unmetOf(solution);
  const warnings = unmet
    ? [
        html(
          "p",
          { class: "error" },
          `${unmet} No plan was found that meets every minimum.`,
        ),
      ]
    : [];
  if (solution.count === 0) {
    const advice =
      "No item that has a value fits. Check the budget, the limits and the column of costs.";
    return [
      html("p", { class: "error" }, `Nothing ${tense} funded. ${advice}`),
      ...warnings,
    ];
  }
  const verb = tense === "is" && solution.count > 1 ? "are" : tense;
  const spent = `${inFull(weight)} of ${inFull(capacity)}, with ${inFull(difference(capacity, weight))} left.`;
  const worth =
    value === upper_bound
      ? "No plan is better."
      : `The plan is worth at least ${percent(certified_ratio)} of the best one possible.`;
  return [
    html("strong", {}, `${counted(solution.count, "item")} ${verb} funded`),
    html("progress", {
      value: Number(weight) / Number(capacity) || 0,
      "aria-label": "Budget used",
    }),
    html("p", {}, `That takes ${spent} ${worth}`),
    ...warnings,
  ];
}

/**
 * What changes beside the items, in a knapsack that is in use.
 * @param {Overview} before
 * @param {Change} change
 * @param {{policy: string, fill: boolean}} chosen
 */
function settingChanges({ config, stats }, { solution }, { policy, fill }) {
  if (stats.items === 0) return [];
  return [
    config.capacity !== solution.capacity &&
      `The budget changes from ${inFull(config.capacity)} to ${inFull(solution.capacity)}.`,
    config.policy !== policy &&
      `The policy changes from “${POLICIES[config.policy]}” to “${POLICIES[policy]}”.`,
    config.fill !== fill &&
      `What is left over will ${fill ? "now" : "no longer"} be spent.`,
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
 * @param {Plan} rows The file's rows, as they stand before the import.
 * @param {{policy: string, fill: boolean}} chosen
 * @param {string[]} remarks The reader's notes, in the form's words.
 */
export function showPreview(before, change, rows, chosen, remarks) {
  const names = new Map(rows.rows.map(({ id, name }) => [id, name]));
  /** @param {string} id */
  const chip = (id) => html("span", {}, names.get(id) ?? nameOf(id));
  const tally = /** @type {Required<Tally>} */ (change.import);
  const { added, changed, deleted } = tally.ids;
  /** @type {[string, string, "in" | "out" | "changed", string[]][]} */
  const groups = [
    ["Added", "new to the list", "changed", added],
    ["Changed", "different in the file", "changed", changed],
    ["Deleted", "not in the file", "out", deleted],
    [
      "Evicted",
      "still listed, no longer funded",
      "out",
      without(change.removed, deleted),
    ],
    ["Newly funded", "granted by this import", "in", change.added],
  ];
  const isFirst = before.stats.items === 0;
  const told = groups.filter(([, , , ids]) => !isFirst || ids.length > 0);
  const lines = told.map(([title, meaning, kind, ids]) =>
    html(
      "li",
      { "data-group": title, class: ids.length > 0 ? kind : "none" },
      html(
        "p",
        {},
        html("b", {}, `${count(ids.length)} ${title.toLowerCase()}`),
        html("small", {}, meaning),
      ),
      chips({ [kind]: few(ids, IDS_PREVIEWED) }, chip),
    ),
  );
  const notes = [
    ...settingChanges(before, change, chosen),
    reading(tally),
    ...remarks,
  ];
  find("#import-preview .summary").replaceChildren(
    ...summary(change, "would be"),
  );
  find("#import-preview .groups").replaceChildren(...lines);
  find("#import-changes").toggleAttribute("open", !isFirst);
  const plan = planAfter(rows, change, isFirst);
  find("#import-preview .plan").replaceChildren(
    ...planTable(plan, tally.columns),
  );
  find("#import-preview .notes").replaceChildren(
    ...notes.map((note) => html("li", {}, note)),
  );
}

/**
 * The rows as a change would leave them. Each says only whether it has moved.
 * @param {Plan} before
 * @param {Change} change
 * @param {boolean} isFirst
 * @returns {Plan}
 */
function planAfter(before, change, isFirst) {
  const [added, removed] = [new Set(change.added), new Set(change.removed)];
  const rows = before.rows.map((row) => {
    if (removed.has(row.id)) {
      return { ...row, funded: false, why: "no longer funded" };
    } else if (added.has(row.id)) {
      return { ...row, funded: true, why: isFirst ? "" : "newly funded" };
    }
    return { ...row, why: "" };
  });
  return { ...before, rows };
}

/** @param {Change} change */
export function showResult(change) {
  find("#import-plan .summary").replaceChildren(...summary(change, "is"));
}

/**
 * @param {() => Promise<Plan>} load
 * @param {Columns} columns
 */
export async function showReasons(load, columns) {
  const waiting = html("p", {}, "Working out why…");
  find("#import-plan .plan").replaceChildren(waiting);
  // Once another import has taken its place, neither of these shows.
  try {
    waiting.replaceWith(...planTable(await load(), columns));
  } catch (error) {
    waiting.replaceChildren(
      ...retryOf(error, () => showReasons(load, columns)),
    );
  }
}
