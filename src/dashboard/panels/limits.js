// The minimums that are not met, and the fullest of the named limits. The
// server picks them, since there can be a million.

import { Rows, find, setTexts } from "../dom.js";
import { current } from "../place.js";
import { OLD_EXCLUSION } from "../words.js";
import { createLimit, fillLimit } from "./limit.js";

/** @import { Limit } from "../api/types.js" */

const SHOWN = 8;
/** These show elsewhere on the page. */
const HIDDEN = ["capacity", OLD_EXCLUSION];

const panel = find("#limits");
const rows = new Rows(find("#limits ol"), createLimit);

export async function loadLimits() {
  const knapsack = current();
  // Two may be hidden, and one more tells that the list is cut short.
  const [fullest, { solution }] = await Promise.all([
    knapsack.fullestLimits(SHOWN + HIDDEN.length + 1),
    knapsack.overview(),
  ]);
  const unmet = (solution.unmet ?? []).slice(0, SHOWN);
  const short = await Promise.all(unmet.map((name) => knapsack.limit(name)));
  if (knapsack !== current()) return;
  const unwanted = [...HIDDEN, ...unmet];
  showLimits([
    ...short.filter((limit) => limit !== undefined),
    ...fullest.filter(({ name }) => !unwanted.includes(name)),
  ]);
}

/** @param {Limit[]} limits */
export function showLimits(limits) {
  panel.hidden = limits.length === 0;
  setTexts(panel, {
    title: limits.length > SHOWN ? "Fullest limits" : "Limits",
  });
  const shown = limits.slice(0, SHOWN);
  rows
    .show(shown.map(({ name }) => name))
    .forEach((row, index) => shown[index] && fillLimit(row, shown[index]));
}
