// The second step: the budget, any rules, and how the plan is to change.

import { find } from "../dom.js";
import { RuleList, titleOf } from "../rules/list.js";
import {
  BOUNDS,
  isSame,
  namesOf,
  optionsOf,
  patternOf,
  rulesIn,
} from "../rules/rule.js";
import { sheet } from "../vocabulary.js";
import { inFull } from "../words.js";
import { hasRequirements, likelyRuleColumn } from "./columns.js";

/** @import { Config, Inspection, Overview } from "../api/types.js" */
/** @import { Rule } from "../rules/rule.js" */

const step = find("#import-budget");
const ruleList = new RuleList(
  find(".rules", HTMLElement, step),
  likelyRuleColumn,
);

/**
 * The knapsack's own rules, which the import changes to those in the list.
 * @type {Rule[]}
 */
let oldRules = [];
let hasNamedLimits = false;
/** @type {string[]} */
let header = [];

/** @param {string} selector */
const input = (selector) => find(selector, HTMLInputElement, step);

/**
 * Fills the step in, once for each opening of the form.
 * @param {Inspection} file
 * @param {Overview} overview
 * @param {Config} config
 * @param {Rule[]} suggested For a knapsack that has no rules yet.
 */
export function startBudget(
  file,
  { revision, name, stats },
  config,
  suggested,
) {
  // Nobody need have chosen the capacity that `default` starts with.
  const isUntouched = name === "default" && revision === 0;
  input("[name=capacity]").value = isUntouched ? "" : inFull(config.capacity);
  find("#import-replace").hidden = stats.items === 0;
  // An earlier import's choices stand.
  const wasImported = sheet(config).header.length > 0 && stats.items > 0;
  input(`[value=${wasImported ? config.policy : "sticky"}]`).checked = true;
  input("[name=fill]").checked = wasImported ? config.fill : true;

  const rules = rulesIn(config);
  hasNamedLimits = BOUNDS.some(
    (bound) => config[bound].size > namesOf(rules, bound).size,
  );
  ruleList.show(rules, file.header);
  oldRules = ruleList.entered();
  if (rules.length === 0) ruleList.show(suggested, file.header);
}

/**
 * Takes up what a file states itself, and keeps the rest of what was entered.
 * @param {Inspection} file
 */
export function fitBudget(file) {
  header = file.header;
  if (file.capacity !== null) {
    input("[name=capacity]").value = inFull(file.capacity);
  }
  input("[name=file_rules]").checked = file.has_rules;
  find("#import-file-rules").hidden = !file.has_rules;
  ruleList.show(ruleList.entered(), header);
}

/** Offers only the policies that can keep the rules. */
export function offerPolicies() {
  const needsSticky =
    hasNamedLimits ||
    ruleList.entered().length > 0 ||
    hasRequirements() ||
    input("[name=file_rules]").checked;
  if (needsSticky) input("[value=sticky]").checked = true;
  input("[value=transport]").disabled = needsSticky;
}

/** @param {Rule} rule */
const isInFile = ({ column }) =>
  !column || header.some((name) => isSame(name, column));

/** The rules after the import. Those whose column the file lacks stay as they are. */
function newRules() {
  const rules = ruleList.read();
  const kept = rules
    .filter((rule) => !isInFile(rule))
    .map(({ column }) => column);
  return [
    ...rules.filter(isInFile),
    ...oldRules.filter(({ column }) => kept.includes(column)),
  ];
}

/** What this step tells the reader. */
export function ruleOptions() {
  const file_rules = input("[name=file_rules]").checked;
  return { ...optionsOf(newRules().filter(isInFile)), file_rules };
}

/** The limits, minimums and measures that no rule asks for any more. */
function droppedNames() {
  const rules = newRules();
  const bounded = BOUNDS.flatMap((bound) => {
    const wanted = namesOf(rules, bound);
    return [...namesOf(oldRules, bound).keys()].filter(
      (name) => !wanted.has(name),
    );
  });
  const wanted = rules.map((rule) => patternOf(rule, rules));
  const measured = oldRules.map((rule) => patternOf(rule, oldRules));
  return [
    ...new Set([
      ...bounded,
      ...measured.filter((pattern) => !wanted.includes(pattern)),
    ]),
  ];
}

/** What the import does to the knapsack, beside putting the items. */
export function importOptions() {
  return {
    capacity: input("[name=capacity]").value.trim(),
    policy: input("[name=policy]:checked").value,
    fill: input("[name=fill]").checked,
    replace: input("[name=replace]").checked,
    drop_rule: droppedNames(),
  };
}

/** The columns that a rule would read, and that the last file did not have. */
export function newRuleColumns() {
  const known = sheet().header;
  const columns = new Set(newRules().map(({ column }) => column));
  /** @param {string} column */
  const isNew = (column) =>
    column && !known.some((name) => isSame(name, column));
  return known.length > 0 ? [...columns].filter(isNew) : [];
}

/** A sentence for each rule that the import adds, changes or removes. */
export function ruleChanges() {
  /** @param {Rule[]} rules */
  const amountsOf = (rules) =>
    new Map(rules.map((rule) => [titleOf(rule), rule.amount]));
  const [before, after] = [amountsOf(oldRules), amountsOf(newRules())];
  return [...new Set([...before.keys(), ...after.keys()])].flatMap((title) => {
    const [old, now] = [before.get(title), after.get(title)];
    if (old === now) return [];
    if (old === undefined) return `The rule “${title}” is new, with ${now}.`;
    if (now === undefined) return `The rule “${title}” is removed.`;
    return `The rule “${title}” changes from ${old} to ${now}.`;
  });
}

step.addEventListener("input", offerPolicies);
