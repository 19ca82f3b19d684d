// The fullest of the named limits. The server picks them, since there can be a
// million.

import { Rows, find, html, setTexts } from "../dom.js";
import { current } from "../place.js";
import { rounded } from "../words.js";

/** @import { Limit } from "../api/types.js" */

const SHOWN = 8;

const panel = find("#limits");
const rows = new Rows(find("#limits ol"), createRow);

export async function loadLimits() {
  const knapsack = current();
  // One may be the capacity, and one more tells that the list is cut short.
  const fullest = await knapsack.fullestLimits(SHOWN + 2);
  if (knapsack !== current()) return;
  showLimits(fullest.filter(({ name }) => name !== "capacity"));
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
  );
}

/**
 * @param {HTMLElement} row
 * @param {Limit} limit
 */
function fillRow(row, { used, limit, price }) {
  setTexts(row, { use: `${rounded(used)} of ${rounded(limit)}` });
  find("progress", HTMLProgressElement, row).value =
    Number(used) / Number(limit) || 0;
  const worth = ` One more would be worth about ${rounded(String(price))}.`;
  row.title = `${used} of ${limit}.${price > 0 ? worth : ""}`;
}
