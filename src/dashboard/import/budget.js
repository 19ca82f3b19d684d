// The second step: the budget, any rules, and how the plan is to change.

import { find } from "../dom.js";
import { inFull } from "../words.js";
import { hasRuleColumns } from "./columns.js";
import { hasRules, offerColumns, showRules } from "./rules.js";

/** @import { Declared, Inspection, Overview } from "../api/types.js" */
/** @import { Rule } from "../rules.js" */

const step = find("#import-budget");

let hadRules = false;

/** @param {string} selector */
const input = (selector) => find(selector, HTMLInputElement, step);

/**
 * Fills the step in, once for each opening of the form.
 * @param {Inspection} file
 * @param {Overview} overview
 * @param {Declared} declared What the knapsack has already.
 * @param {Rule[]} suggested
 */
export function startBudget(file, overview, declared, suggested) {
  const { revision, name, config, stats } = overview;
  hadRules = declared.limits.size + declared.minimums.size > 0;
  // Nobody need have chosen the capacity that `default` starts with.
  const isUntouched = name === "default" && revision === 0;
  input("[name=capacity]").value = isUntouched ? "" : inFull(config.capacity);
  find("#import-replace").hidden = stats.items === 0;
  // An earlier import's choice stands.
  const wasChosen = config.policy === "transport" && config.fill;
  input(`[value=${wasChosen ? "transport" : "sticky"}]`).checked = true;
  showRules(file, declared, suggested);
}

/**
 * Takes up what a file states itself, and keeps the rest of what was entered.
 * @param {Inspection} file
 */
export function fitBudget(file) {
  if (file.capacity !== null) {
    input("[name=capacity]").value = inFull(file.capacity);
  }
  input("[name=file_rules]").checked = file.has_rules;
  find("#import-file-rules").hidden = !file.has_rules;
  offerColumns(file.header);
}

/** Offers only the policies that can keep the rules. */
export function offerPolicies() {
  const needsSticky =
    hadRules || hasRules() || hasRuleColumns() || fileOptions().file_rules;
  if (needsSticky) input("[value=sticky]").checked = true;
  input("[value=transport]").disabled = needsSticky;
}

/** What this step tells the reader, beside the rules. */
export function fileOptions() {
  return { file_rules: input("[name=file_rules]").checked };
}

/** What the import does to the knapsack, beside putting the items. */
export function importOptions() {
  return {
    capacity: input("[name=capacity]").value.trim(),
    policy: input("[name=policy]:checked").value,
    fill: input("[name=fill]").checked,
    replace: input("[name=replace]").checked,
  };
}

step.addEventListener("input", offerPolicies);
