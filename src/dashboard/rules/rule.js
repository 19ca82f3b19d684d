// A rule as people state it, such as "a budget of 50,000 for each District".
// An import takes it as an option. The server keeps it as a limit or minimum
// with a measure, and applies it to every write.

import { compare, shareOf } from "../api/amount.js";
import { measureOf, sheet } from "../vocabulary.js";
import { inFull } from "../words.js";

/** @import { Amount, Bound, Config, Measure, Query, Sheet } from "../api/types.js" */

/**
 * @typedef {object} Rule
 * @property {keyof KINDS} kind The import's option.
 * @property {string} column Empty if the rule counts every item.
 * @property {string} group Empty if the rule binds each group.
 * @property {string} amount As it is typed.
 */

/** @type {Bound[]} */
export const BOUNDS = ["limits", "minimums"];
/** @type {Bound[]} */
const MOST = ["limits"];
/** @type {Bound[]} */
const LEAST = ["minimums"];

/** `adds` is a group's cost, a group's rows, a column's cells or all the rows. */
export const KINDS = {
  per: { label: "A budget for each", adds: "cost", bounds: MOST },
  min_per: { label: "A least spend for each", adds: "cost", bounds: LEAST },
  at_most: { label: "At most so many in each", adds: "rows", bounds: MOST },
  at_least: { label: "At least so many in each", adds: "rows", bounds: LEAST },
  exactly: { label: "Exactly so many in each", adds: "rows", bounds: BOUNDS },
  one_of: { label: "At most one for each", adds: "rows", bounds: MOST },
  limit: { label: "A cap on the total of", adds: "cells", bounds: MOST },
  minimum: { label: "A least total of", adds: "cells", bounds: LEAST },
  max_count: {
    label: "A cap on how many are funded",
    adds: "all",
    bounds: MOST,
  },
  min_count: {
    label: "At least so many are funded",
    adds: "all",
    bounds: LEAST,
  },
};
const kinds = /** @type {Rule["kind"][]} */ (Object.keys(KINDS));

/** Past so many, a group's own amount is listed with the named limits. */
const MOST_GROUPS = 50;

/** @type {(one: string, other: string) => boolean} */
export const isSame = (one, other) => one.toLowerCase() === other.toLowerCase();

/** @param {Rule} rule */
export const subjectOf = ({ column, group }) =>
  group ? `${column}/${group}` : column;

/**
 * The name that an import gives a rule's limit or minimum.
 * @param {Rule} rule
 * @param {Rule[]} others
 */
function nameOf({ kind, column, group }, others) {
  /** @param {Rule} other */
  const isBudget = (other) =>
    KINDS[other.kind].adds === "cost" && other.column === column;
  const name = `${column}/${group || "*"}`;
  if (kind === "one_of") return others.some(isBudget) ? `one ${name}` : name;
  const names = {
    cost: name,
    rows: `count ${name}`,
    cells: column,
    all: "count",
  };
  return names[/** @type {keyof names} */ (KINDS[kind].adds)];
}

/**
 * The name of a rule's measure, which serves all the groups of its column.
 * @type {(rule: Rule, others: Rule[]) => string}
 */
export const patternOf = (rule, others) =>
  nameOf({ ...rule, group: "" }, others);

/**
 * @param {Rule} rule
 * @param {Sheet} sheet
 * @returns {Measure}
 */
export function measureFor({ kind, column }, { options, columns }) {
  const { adds } = KINDS[kind];
  if (adds === "all") return { count: true };
  if (adds === "cells") {
    if (isSame(column, columns.weight ?? "")) return {};
    return isSame(column, columns.value ?? "")
      ? { value: true }
      : { sum: column };
  }
  const split = isSame(column, String(options.split_groups ?? ""));
  return {
    by: column,
    ...(split && { split }),
    ...(adds === "rows" && { count: true }),
  };
}

/** @type {(one: Measure, other: Measure) => boolean} */
export function measuresAgree(one, other) {
  const keys = /** @type {(keyof Measure)[]} */ (
    Object.keys({ ...one, ...other })
  );
  return keys.every((key) =>
    isSame(String(one[key] || ""), String(other[key] || "")),
  );
}

/**
 * A knapsack's rules. What no rule can state is left out, such as a limit whose
 * uses the items give themselves.
 * @param {Config} config
 */
export function rulesIn(config) {
  const all = BOUNDS.flatMap((bound) =>
    [...config[bound].keys()].flatMap((name) =>
      candidates(config, bound, name),
    ),
  );
  const general = all.filter(({ rule }) => !rule.group);
  const own = all.filter(({ rule }) => rule.group).slice(0, MOST_GROUPS);
  const rules = general.map(({ rule }) => rule);
  const named = [...general, ...own].filter(
    ({ rule, name }) => nameOf(rule, rules) === name,
  );
  return named.map(({ rule }) => rule);
}

/**
 * The rules that would make this limit or minimum, but for its name.
 * @param {Config} config
 * @param {Bound} bound
 * @param {string} name
 */
function candidates(config, bound, name) {
  const { pattern = "", measure } = measureOf(name, config) ?? {};
  const amount = config[bound].get(name);
  if (!measure || amount === undefined) return [];
  const { by, count } = measure;
  // The name keeps the capitals of the first file, and the measure has the last one's.
  const column = by ? pattern.slice(-by.length - 2, -2) : count ? "" : name;
  const group = name === pattern ? "" : name.slice(pattern.length - 1);
  const isExact =
    by && count && config.limits.get(name) === config.minimums.get(name);
  /** @param {Rule["kind"]} kind */
  const fits = (kind) => {
    if (kind === "one_of") return bound === "limits" && amount === 1 && !group;
    if (isExact) return kind === "exactly" && bound === "limits";
    return kind !== "exactly" && KINDS[kind].bounds.includes(bound);
  };
  return kinds
    .filter(fits)
    .map((kind) => ({ kind, column, group, amount: inFull(amount) }))
    .filter((rule) => measuresAgree(measureFor(rule, sheet(config)), measure))
    .map((rule) => ({
      name,
      rule: {
        ...rule,
        amount: shareBehind(config, rule, amount) ?? rule.amount,
      },
    }));
}

/**
 * The percentage of the budget that was asked for, if the amount is still that.
 * @param {Config} config
 * @param {Rule} rule
 * @param {Amount} amount
 */
function shareBehind(config, rule, amount) {
  for (const text of [sheet(config).options[rule.kind] ?? []].flat()) {
    const [, subject = "", share] =
      /^(.*?)\s*=\s*(\d+(?:\.\d+)?)\s*%$/.exec(String(text)) ?? [];
    if (!share || !isSame(subject, subjectOf(rule))) continue;
    const asked = shareOf("0.01", shareOf(share, config.capacity));
    if (compare(asked, amount) === 0) return `${share}%`;
  }
  return undefined;
}

/**
 * The names of the limits, or of the minimums, that some rules make.
 * @param {Rule[]} rules
 * @param {Bound} bound
 */
export function namesOf(rules, bound) {
  const own = rules.filter(({ kind }) => KINDS[kind].bounds.includes(bound));
  return new Map(own.map((rule) => [nameOf(rule, rules), rule]));
}

/**
 * @param {Rule[]} rules
 * @returns {Query} Every kind is a key, so this replaces any earlier rules.
 */
export function optionsOf(rules) {
  /** @param {Rule} rule */
  const textOf = (rule) => {
    if (rule.kind === "one_of") return rule.column;
    return rule.column ? `${subjectOf(rule)}=${rule.amount}` : rule.amount;
  };
  const options = kinds.map((kind) => {
    const texts = rules.filter((rule) => rule.kind === kind).map(textOf);
    const isSingle = KINDS[kind].adds === "all" || texts.length === 0;
    return [kind, isSingle ? texts[0] : texts];
  });
  return Object.fromEntries(options);
}
