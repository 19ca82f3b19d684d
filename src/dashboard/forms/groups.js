// Keeps what an item uses in step with its columns while it is edited. A project
// that moves to another district must leave the old district's budget, and one
// whose cost changes must take more of its own.

import { membersOf, textOf } from "../api/json.js";
import { COUNT, RULES, rulesBehind } from "../rules.js";
import { sourceOnShow } from "../vocabulary.js";

/** @import { Knapsack } from "../api/knapsack.js" */
/** @import { Item } from "../api/types.js" */
/** @import { Rule } from "../rules.js" */
/** @import { Amounts } from "./amounts.js" */

/** @type {(one: string, other: string) => boolean} */
const isSame = (one, other) => one.toLowerCase() === other.toLowerCase();

export class Groups {
  #uses;
  #rules;
  #liveNames;
  /**
   * The prefixes under which the item uses its own cost.
   * @type {Set<string>}
   */
  #budgets = new Set();

  /**
   * @param {Amounts} uses The form's fields, which show the item's uses.
   * @param {Partial<Item>} item
   * @param {Rule[]} rules
   * @param {string[]} liveNames The groups that there are, as they are spelt.
   */
  constructor(uses, item, rules, liveNames) {
    this.#uses = uses;
    this.#rules = rules;
    this.#liveNames = liveNames;
    const own = Object.entries(item.uses ?? {});
    for (const { kind, prefix } of rules) {
      if (!prefix || RULES[kind].measure !== "cost") continue;
      const used = own.filter(([name]) => name.startsWith(prefix));
      if (used.every(([, amount]) => amount === item.weight)) {
        this.#budgets.add(prefix);
      }
    }
    // A group's own amount looks like a budget even where the others count rows.
    for (const { kind, prefix = "" } of rules) {
      if (kind === "one_of") this.#budgets.delete(prefix);
    }
  }

  /**
   * @param {Knapsack} knapsack
   * @param {string[]} columns
   */
  static async read(knapsack, columns) {
    if (columns.length === 0 && !sourceOnShow()) {
      return { rules: [], liveNames: [] };
    }
    const rules = rulesBehind(await knapsack.declared(), columns);
    const prefixes = new Set(rules.flatMap(({ prefix }) => prefix ?? []));
    const pages = await Promise.all(
      Array.from(prefixes, (prefix) => knapsack.limitsAfter(prefix)),
    );
    return { rules, liveNames: pages.flat().map(({ name }) => name) };
  }

  /** Counts a new item, where the list has a rule on how many are funded. */
  countNew() {
    if (this.#rules.some(({ kind }) => RULES[kind].measure === "all")) {
      this.#uses.replace((name) => name === COUNT, [[COUNT, "1"]]);
    }
  }

  /** @param {string} cost */
  followCost(cost) {
    for (const prefix of this.#budgets) {
      const isOwn = (/** @type {string} */ name) => name.startsWith(prefix);
      const names = this.#uses.matching(isOwn).map(([name]) => name);
      this.#uses.replace(
        isOwn,
        names.map((name) => [name, cost]),
      );
    }
  }

  /**
   * @param {string} column
   * @param {string} cell
   * @param {string} cost
   */
  followCell(column, cell, cost) {
    const rules = this.#rules.filter((it) => isSame(it.column ?? "", column));
    for (const { column: name = "", prefix } of rules) {
      if (prefix) continue;
      this.#uses.replace((it) => it === name, cell ? [[name, cell]] : []);
    }
    for (const prefix of new Set(rules.flatMap((it) => it.prefix ?? []))) {
      this.#move(prefix, this.#groupsIn(column, cell, prefix), cost);
    }
  }

  /**
   * @param {string} column
   * @param {string} cell
   * @param {string} prefix
   */
  #groupsIn(column, cell, prefix) {
    const split = String(sourceOnShow()?.choices.split_groups ?? "");
    const now = this.#uses.matching((name) => name.startsWith(prefix));
    const isSplit = isSame(split, column) || now.length > 1;
    const parts = isSplit ? cell.split(/[;,]/) : [cell];
    return parts.map((part) => part.trim().replace(/\s+/g, " "));
  }

  /** What the item took of its group before the cell was emptied, by prefix. */
  #amounts = new Map();

  /**
   * @param {string} prefix
   * @param {string[]} groups
   * @param {string} cost
   */
  #move(prefix, groups, cost) {
    const isOwn = (/** @type {string} */ name) => name.startsWith(prefix);
    const [before] = this.#uses.matching(isOwn);
    if (before) this.#amounts.set(prefix, before[1]);
    const amount = this.#budgets.has(prefix)
      ? cost
      : (this.#amounts.get(prefix) ?? "1");
    const bindsEach = this.#rules.some(
      (rule) => rule.prefix === prefix && !rule.group,
    );
    /** @type {Map<string, string>} */
    const after = new Map();
    for (const group of groups.filter(Boolean)) {
      // "north" shares the budget of "North", as it does in an import.
      const live = this.#liveNames.find((it) => isSame(it, prefix + group));
      if (live ?? bindsEach) after.set(live ?? prefix + group, amount);
    }
    this.#uses.replace(isOwn, after);
  }
}

/**
 * Whether a use only repeats a column, as `District/North` does.
 * @param {string} name
 * @param {Item} item
 */
export function repeatsColumn(name, { meta }) {
  const bare = name.replace(/^(count|one) /, "");
  return membersOf(meta).some(([key, json]) =>
    isSame(bare, `${key}/${textOf(json)}`),
  );
}
