// The settings and the four headline figures.

import { isCertified } from "../api/amount.js";
import { find, setTexts } from "../dom.js";
import { words } from "../vocabulary.js";
import {
  count,
  counted,
  figure,
  percent,
  rounded,
  unmetOf,
  usage,
} from "../words.js";

/** @import { Overview, Settings } from "../api/types.js" */

const board = find("#board");
const perUpdate = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });

/** @param {Overview} overview */
export function showTotals(overview) {
  const { name, revision, config, solution, stats } = overview;
  const { weight, capacity, value, upper_bound: bound } = solution;
  const used = Number(weight) / Number(capacity) || 0;
  // The server calls 0 of 0 a ratio of 1, but a full bar would look like success.
  const hasBound = Number(bound) > 0;
  /** @param {number} total */
  const rate = (total) => perUpdate.format(total / (stats.updates || 1));
  const unmet = unmetOf(solution);
  setTexts(board, {
    name,
    config: [...settingsOf(config), `revision ${revision}`].join(" · "),
    unmet: unmet && `${unmet} No way to meet every minimum was found.`,
    warning: warning(overview),
    population: `${count(solution.count)} of ${counted(stats.items, "item")} ${words().selected}`,
    used: percent(used),
    weight: usage(weight, capacity),
    value: figure(value),
    bound: !hasBound
      ? `Nothing of value is ${words().selected}`
      : `${percent(solution.certified_ratio)} of the proven bound, ${rounded(bound)}`,
    recourse: rate(stats.recourse_total),
    changes: `${counted(stats.recourse_total, "change")} in ${counted(stats.updates, "update")}`,
    evictions: count(stats.evictions_total),
    evictionRate: `${rate(stats.evictions_total)} per update`,
  });
  setMeter("#used", used, `${weight} of ${capacity}`);
  setMeter(
    "#certified",
    hasBound ? Number(solution.certified_ratio) : 0,
    `${value} of ${bound}`,
  );
  find("#unmet").hidden = !unmet;
  find("#rebalance").hidden = config.policy !== "sticky";
  find("#optimize").hidden = stats.items === 0;
  find("#download").hidden = stats.items === 0;
}

/** @param {Settings} settings */
function settingsOf({ policy, fill, epsilon, max_evictions, preempt_ratio }) {
  return [
    fill ? `${policy} with fill` : policy,
    `ε ${epsilon}`,
    max_evictions !== undefined &&
      `at most ${counted(max_evictions, "eviction")} a write`,
    preempt_ratio !== undefined && `preempts at ${preempt_ratio}×`,
  ].filter(Boolean);
}

/** @param {Overview} overview */
function warning(overview) {
  const { config, solution, stats } = overview;
  if (stats.items > 0 && solution.count === 0) {
    const { selected, capacity } = words();
    return `Nothing is ${selected}, because no item that has a value fits. The ${capacity.toLowerCase()} and the limits are under Settings.`;
  }
  if (config.policy !== "sticky" || isCertified(overview)) return "";
  const cause =
    config.max_evictions === undefined
      ? "the search ran out of work"
      : "the cap on evictions or the search’s limit on work holds it back";
  return (
    `This selection is not certified. It keeps every limit, but ${cause}, ` +
    `so it is only proven to be worth ${percent(solution.certified_ratio)} of the best, ` +
    `and not the ${percent(1 - Number(config.epsilon))} that ε asks for.`
  );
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
