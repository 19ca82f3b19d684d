// How full one limit is, and whether its minimum is met.

import { compare, difference } from "../api/amount.js";
import { find, html, setTexts } from "../dom.js";
import { figure, limitName, rounded, usage } from "../words.js";

/** @import { Limit } from "../api/types.js" */

export function createLimit() {
  return html(
    "li",
    {},
    html("b", { class: "id", "data-text": "name" }),
    html("span", { "data-text": "use" }),
    html("progress"),
    html("small", { "data-text": "minimum" }),
  );
}

/**
 * @param {HTMLElement} row
 * @param {Limit} state
 */
export function fillLimit(row, state) {
  const {
    name,
    used,
    limit,
    minimum,
    price = 0,
    label = limitName(name),
  } = state;
  const isUnmet = minimum !== undefined && compare(used, minimum) < 0;
  const verdict = isUnmet
    ? `Not met, by ${figure(difference(minimum, used))}`
    : "Met";
  row.classList.toggle("unmet", isUnmet);
  setTexts(row, {
    name: label,
    use: limit === undefined ? figure(used) : usage(used, limit),
    minimum:
      minimum === undefined ? "" : `${verdict}: at least ${figure(minimum)}`,
  });
  const meter = find("progress", HTMLProgressElement, row);
  meter.value = Number(used) / Number(limit ?? minimum) || 0;
  meter.ariaLabel = label;
  const hasPrice = limit !== undefined && Number(price) > 0;
  row.title = hasPrice
    ? `One more would be worth about ${rounded(price)}.`
    : "";
  return row;
}
