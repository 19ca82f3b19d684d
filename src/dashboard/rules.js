// The rules of an import, read back from the names of the limits and minimums
// that they made. `District/*` is a budget for each district, and
// `count District/North` counts the funded rows of one.

/** @import { Amount, Declared } from "./api/types.js" */

/**
 * @typedef {object} Rule
 * @property {keyof RULES} kind
 * @property {string} [column] As the name spells it.
 * @property {string} [group] Without one, the rule binds each group.
 * @property {string} [prefix] What the names of its groups start with.
 * @property {Amount} [amount]
 */

/** The limit of 0 that keeps an excluded row out. */
export const EXCLUDED = "excluded";

/** The limit or minimum of which every row uses 1. */
export const COUNT = "count";

/** The reader's options that make limits and minimums, and what each adds up. */
export const RULES = {
  per: { label: "A budget for each", measure: "cost" },
  min_per: { label: "A least spend for each", measure: "cost" },
  at_most: { label: "At most so many in each", measure: "rows" },
  at_least: { label: "At least so many in each", measure: "rows" },
  exactly: { label: "Exactly so many in each", measure: "rows" },
  one_of: { label: "At most one for each", measure: "rows" },
  limit: { label: "A cap on the total of", measure: "cell" },
  minimum: { label: "A least total of", measure: "cell" },
  max_count: { label: "A cap on how many are funded", measure: "all" },
  min_count: { label: "At least so many are funded", measure: "all" },
};

/**
 * @param {Declared} declared
 * @param {string[]} columns
 * @returns {Rule[]} Those that bind these columns, or count every row.
 */
export function rulesBehind({ limits, minimums }, columns) {
  const rules = [
    ...Array.from(limits, (entry) => ruleBehind(entry, false, columns)),
    ...Array.from(minimums, (entry) => ruleBehind(entry, true, columns)),
  ];
  return rules.filter((rule) => rule !== undefined);
}

/**
 * @param {[string, Amount]} entry
 * @param {boolean} isMinimum
 * @param {string[]} columns
 * @returns {Rule | undefined}
 */
function ruleBehind([name, amount], isMinimum, columns) {
  if (name === EXCLUDED) return undefined;
  if (name === COUNT) {
    return { kind: isMinimum ? "min_count" : "max_count", amount };
  }
  // The reader finds a column in any letter case.
  const lower = name.toLowerCase();
  for (const header of columns) {
    if (lower === header.toLowerCase()) {
      return { kind: isMinimum ? "minimum" : "limit", column: name, amount };
    }
    for (const word of ["", "count ", "one "]) {
      if (!lower.startsWith(`${word}${header.toLowerCase()}/`)) continue;
      const prefix = name.slice(0, word.length + header.length + 1);
      const column = prefix.slice(word.length, -1);
      const rest = name.slice(prefix.length);
      const group = rest === "*" ? undefined : rest;
      const isOneOf = word === "one " || (!group && String(amount) === "1");
      /** @type {Rule["kind"]} */
      let kind = isMinimum ? "min_per" : "per";
      if (word === "count ") kind = isMinimum ? "at_least" : "at_most";
      else if (isOneOf && !isMinimum) kind = "one_of";
      return { kind, column, group, prefix, amount };
    }
  }
  return undefined;
}
