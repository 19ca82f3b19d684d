// A plan in a few lines, with whatever is wrong with it.

import { difference } from "../api/amount.js";
import { html } from "../dom.js";
import { counted, inFull, percent, sentence, unmetOf } from "../words.js";

/** @import { Plan, Totals } from "../api/types.js" */

const SHORTFALLS_SHOWN = 10;

/**
 * @param {Pick<Plan, "solution" | "conflict" | "shortfalls">} plan
 * @param {"would be" | "is"} tense
 */
export function summaryOf({ solution, conflict, shortfalls }, tense) {
  if (!solution.unmet) return fundingOf(solution, tense);
  const lines = [
    conflict
      ? sentence(conflict)
      : "No plan was found that meets every minimum.",
    ...(shortfalls?.slice(0, SHORTFALLS_SHOWN).map(sentence) ?? [
      unmetOf(solution),
    ]),
  ];
  return [
    html("p", { class: "error" }, lines.join("\n")),
    ...fundingOf(solution, tense),
  ];
}

/**
 * @param {Totals} solution
 * @param {"would be" | "is"} tense
 */
function fundingOf(solution, tense) {
  const { weight, capacity, count } = solution;
  if (count === 0) {
    const advice =
      "No item that has a value fits. Check the budget, the limits and the column of costs.";
    return [
      html("p", { class: "error" }, `Nothing ${tense} funded. ${advice}`),
    ];
  }
  const verb = tense === "is" && count > 1 ? "are" : tense;
  const spent = `${inFull(weight)} of ${inFull(capacity)}, with ${inFull(difference(capacity, weight))} left.`;
  return [
    html("strong", {}, `${counted(count, "item")} ${verb} funded`),
    html("progress", {
      value: Number(weight) / Number(capacity) || 0,
      "aria-label": "Budget used",
    }),
    html("p", {}, `That takes ${spent} ${qualityOf(solution)}`),
  ];
}

/** @param {Totals} solution */
function qualityOf({ value, upper_bound, certified_ratio, unmet }) {
  if (unmet) return "";
  if (value === upper_bound) return "No plan is better.";
  return `The plan is worth at least ${percent(certified_ratio)} of the best one possible.`;
}
