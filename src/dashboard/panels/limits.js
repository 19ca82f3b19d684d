// The minimums that are not met, and the fullest of the named limits. The
// server picks them, since there can be a million.

import { compare } from "../api/amount.js";
import { Rows, find, html, setTexts } from "../dom.js";
import { current } from "../place.js";
import { EXCLUDED } from "../rules.js";
import { figure, rounded, usage } from "../words.js";

/** @import { Limit } from "../api/types.js" */

const SHOWN = 8;
/** These show elsewhere on the page. */
const HIDDEN = ["capacity", EXCLUDED];

const panel = find("#limits");
const rows = new Rows(find("#limits ol"), createRow);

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
    .forEach((row, index) => shown[index] && fillRow(row, shown[index]));
}

/** @param {string} name */
function createRow(name) {
  return html(
    "li",
    {},
    html("b", { class: "id" }, name),
    html("span", { "data-text": "use" }),
    html("progress", { "aria-label": name }),
    html("small", { "data-text": "minimum" }),
  );
}

/**
 * @param {HTMLElement} row
 * @param {Limit} limit
 */
function fillRow(row, { used, limit, minimum, price }) {
  const isUnmet = minimum !== undefined && compare(used, minimum) < 0;
  const state = isUnmet ? "Not met" : "Met";
  row.classList.toggle("unmet", isUnmet);
  setTexts(row, {
    use: limit === undefined ? figure(used) : usage(used, limit),
    minimum:
      minimum === undefined ? "" : `${state}: at least ${figure(minimum)}`,
  });
  find("progress", HTMLProgressElement, row).value =
    Number(used) / Number(limit ?? minimum) || 0;
  const worth = `One more would be worth about ${rounded(price)}.`;
  row.title = limit !== undefined && Number(price) > 0 ? worth : "";
}
