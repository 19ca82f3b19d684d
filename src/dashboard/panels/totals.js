// The settings and the four headline figures.

import { find, setTexts } from "../dom.js";
import { count, counted, percent, rounded } from "../words.js";

/** @import { Overview } from "../api/types.js" */

const board = find("#board");
const perUpdate = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

/** @param {Overview} overview */
export function showTotals({ name, revision, config, solution, stats }) {
  const { weight, capacity, value, upper_bound: bound } = solution;
  const used = Number(weight) / Number(capacity) || 0;
  /** @param {number} total */
  const rate = (total) => perUpdate.format(total / (stats.updates || 1));
  setTexts(board, {
    name,
    config: `${config.policy} · ε ${config.epsilon} · revision ${revision}`,
    population: `${count(solution.count)} of ${counted(stats.items, "item")} selected`,
    used: percent(used),
    weight: `${rounded(weight)} of ${rounded(capacity)}`,
    value: rounded(value),
    bound: `${percent(solution.certified_ratio)} of the proven bound, ${rounded(bound)}`,
    recourse: rate(stats.recourse_total),
    changes: `${counted(stats.recourse_total, "change")} in ${counted(stats.updates, "update")}`,
    evictions: count(stats.evictions_total),
    evictionRate: `${rate(stats.evictions_total)} per update`,
  });
  setMeter("#used", used, `${weight} of ${capacity}`);
  setMeter("#certified", solution.certified_ratio, `${value} of ${bound}`);
  find("#rebalance").hidden = config.policy !== "sticky";
}

/**
 * @param {string} selector
 * @param {number} share
 * @param {string} exactly
 */
function setMeter(selector, share, exactly) {
  find(selector).title = exactly;
  find(`${selector} progress`, HTMLProgressElement).value = share;
}
