// The second step: the budget, any limits, and how the plan is to change.

import { find, html } from "../dom.js";
import { removable } from "../forms/amounts.js";
import { inFull } from "../words.js";
import { offer, spareColumns } from "./columns.js";

/** @import { Amount, Inspection, Overview, Query } from "../api/types.js" */

/** @typedef {{kind: string, column?: string, amount?: Amount}} Rule */

/** The reader's options that make limits. */
export const RULES = {
  per: "A budget for each",
  one_of: "At most one for each",
  uses: "A cap on the total of",
  max_count: "A cap on how many are funded",
};

const step = find("#import-budget");
const list = find("ul", HTMLElement, step);

/** @type {string[]} */
let header = [];
let hasLimits = false;

/** @param {string} selector */
const input = (selector) => find(selector, HTMLInputElement, step);

/**
 * @param {Inspection} file
 * @param {Overview} overview
 * @param {Map<string, Amount>} limits Those that the knapsack has already.
 */
export function showBudget(file, { revision, name, config, stats }, limits) {
  header = file.header;
  hasLimits = limits.size > 0;
  // Nobody need have chosen the capacity that `default` starts with.
  const isUntouched = name === "default" && revision === 0;
  const capacity = file.capacity ?? (isUntouched ? "" : config.capacity);
  input("[name=capacity]").value = capacity && inFull(capacity);
  input("[name=file_rules]").checked = file.has_rules;
  find("#import-file-rules").hidden = !file.has_rules;
  find("#import-replace").hidden = stats.items === 0;
  // An earlier import's choice stands.
  const wasChosen = config.policy === "transport" && config.fill;
  input(`[value=${wasChosen ? "transport" : "sticky"}]`).checked = true;
  const kept = rulesBehind(limits);
  list.replaceChildren(
    ...kept.map((rule) =>
      html("li", { class: "kept" }, ...fieldsOf(rule, true)),
    ),
  );
  find("#import-kept").hidden = kept.length === 0;
  adjust();
}

/**
 * The rules that made these limits. New rows would escape them unless they were
 * given again.
 * @param {Map<string, Amount>} limits
 * @returns {Rule[]}
 */
function rulesBehind(limits) {
  // The reader finds a column in any letter case, and names its limit as the rule does.
  const columns = new Set(header.map((name) => name.toLowerCase()));
  const names = Array.from(limits.keys(), (name) => name.replace(/\/\*$/, ""));
  const spelt = [...names, ...names.map((name) => name.replace(/^one /, ""))];
  const known = new Set(spelt.filter((it) => columns.has(it.toLowerCase())));
  const rules = [...known].flatMap((column) => {
    const each = limits.get(`${column}/*`);
    return [
      { kind: each === "1" ? "one_of" : "per", column, amount: each },
      { kind: "one_of", column, amount: limits.get(`one ${column}/*`) },
      { kind: "uses", column, amount: limits.get(column) },
    ];
  });
  const count = { kind: "max_count", amount: limits.get("count") };
  return [...rules, count].filter(({ amount }) => amount !== undefined);
}

/**
 * @param {Rule} rule
 * @param {boolean} isFixed Only its amount can change.
 */
function fieldsOf({ kind, column, amount = "" }, isFixed) {
  const options = Object.entries(RULES).map(
    ([name, text]) => new Option(text, name, false, name === kind),
  );
  const kinds = html(
    "select",
    { class: "kind", "aria-label": "Kind of limit" },
    ...options,
  );
  const columns = html("select", { class: "column", "aria-label": "Column" });
  const offered = isFixed && column ? [column] : header;
  offer(/** @type {HTMLSelectElement} */ (columns), offered, column);
  for (const field of [kinds, columns])
    field.toggleAttribute("disabled", isFixed);
  return [
    kinds,
    columns,
    html("input", {
      value: amount && inFull(amount),
      "aria-label": "Amount",
      placeholder: "Amount",
    }),
  ];
}

function rows() {
  return Array.from(list.children, (row) => ({
    kind: find(".kind", HTMLSelectElement, row).value,
    column: find(".column", HTMLSelectElement, row),
    amount: find("input", HTMLInputElement, row),
  }));
}

/** Shows the fields that each rule takes, and the policies that can keep them. */
function adjust() {
  for (const { kind, column, amount } of rows()) {
    column.hidden = kind === "max_count";
    amount.hidden = kind === "one_of";
    amount.required = !amount.hidden;
  }
  const needsSticky =
    hasLimits || rows().length > 0 || input("[name=file_rules]").checked;
  if (needsSticky) input("[value=sticky]").checked = true;
  input("[value=transport]").disabled = needsSticky;
}

/** @returns {Query} */
export function ruleOptions() {
  const pairs = new URLSearchParams();
  for (const {
    kind,
    column: { value: column },
    amount,
  } of rows()) {
    const capped = `${column}=${amount.value}`;
    if (kind === "per") pairs.append(kind, capped);
    if (kind === "one_of") pairs.append(kind, column);
    if (kind === "max_count")
      pairs.append(kind, amount.value.replace(/[\s,]/g, ""));
    if (kind === "uses") {
      pairs.append(kind, `${column}=${column}`);
      pairs.append("limit", capped);
    }
  }
  const options = [...pairs.keys()].map((name) => [name, pairs.getAll(name)]);
  return {
    ...Object.fromEntries(options),
    file_rules: input("[name=file_rules]").checked,
  };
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

step.addEventListener("input", adjust);
find(".add", HTMLElement, step).addEventListener("click", () => {
  const row = removable(
    fieldsOf({ kind: "per", column: spareColumns()[0] }, false),
  );
  list.append(row);
  adjust();
  find("select", HTMLElement, row).focus();
});
