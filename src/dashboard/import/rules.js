// The rules of the second step, as rows to edit and as the reader's options.

import { find, html } from "../dom.js";
import { removable } from "../forms/amounts.js";
import { RULES, rulesBehind } from "../rules.js";
import { inFull } from "../words.js";
import { likelyRuleColumn, offer } from "./columns.js";

/** @import { Declared, Inspection } from "../api/types.js" */
/** @import { Rule } from "../rules.js" */

/** Past so many, the preview's notes name the limits that no rule feeds. */
const MOST_KEPT = 50;

const step = find("#import-budget");
const list = find("ul", HTMLElement, step);

/** @type {string[]} */
let header = [];

/**
 * @param {Inspection} file
 * @param {Declared} declared What the knapsack has already.
 * @param {Rule[]} suggested For a knapsack that has no rules yet.
 */
export function showRules(file, declared, suggested) {
  header = file.header;
  const kept = keptRules(file, declared);
  const keptRows = kept.map((rule) =>
    html("li", { class: "kept" }, ...fieldsOf(rule, true)),
  );
  const newRows = suggested.map((rule) => removable(fieldsOf(rule, false)));
  list.replaceChildren(...(kept.length > 0 ? keptRows : newRows));
  find("#import-kept").hidden = kept.length === 0;
  adjust();
}

/**
 * New rows would escape an earlier import's rules unless they were given again.
 * @param {Inspection} file
 * @param {Declared} declared
 */
function keptRules(file, declared) {
  const rules = rulesBehind(declared, file.header);
  const general = rules.filter(({ group }) => !group);
  // One group's own amount stays in force, and needs saying only if nothing
  // else puts the rows into their groups.
  const fed = new Set(general.map(({ prefix }) => prefix));
  const own = rules.filter(({ group, prefix }) => group && !fed.has(prefix));
  return file.has_rules ? general : [...general, ...own.slice(0, MOST_KEPT)];
}

/**
 * @param {Rule} rule
 * @param {boolean} isFixed Only its amount can change.
 */
function fieldsOf({ kind, column, group = "", amount = "" }, isFixed) {
  const options = Object.entries(RULES).map(
    ([name, { label }]) => new Option(label, name, false, name === kind),
  );
  const kinds = html(
    "select",
    { class: "kind", "aria-label": "Kind of limit" },
    ...options,
  );
  const columns = html("select", { class: "column", "aria-label": "Column" });
  const offered = isFixed && column ? [column] : header;
  offer(/** @type {HTMLSelectElement} */ (columns), offered, column);
  const only = html("input", {
    class: "group",
    value: group,
    "aria-label": "Only this group",
    placeholder: isFixed ? "Every group" : "Or only this one",
  });
  for (const field of [kinds, columns, only]) {
    field.toggleAttribute("disabled", isFixed);
  }
  const amounts = html("input", {
    class: "amount",
    value: amount === "" ? "" : inFull(amount),
    "aria-label": "Amount",
  });
  return [kinds, columns, only, amounts];
}

function rows() {
  return Array.from(list.children, (row) => ({
    kind: /** @type {Rule["kind"]} */ (
      find(".kind", HTMLSelectElement, row).value
    ),
    column: find(".column", HTMLSelectElement, row),
    group: find(".group", HTMLInputElement, row),
    amount: find(".amount", HTMLInputElement, row),
  }));
}

/** @param {string[]} names Those of another file. */
export function offerColumns(names) {
  header = names;
  for (const { column } of rows()) {
    if (!column.disabled) offer(column, names, column.value, "Choose a column");
  }
}

export const hasRules = () => list.children.length > 0;

/** Shows the fields that each rule takes. */
function adjust() {
  for (const { kind, column, group, amount } of rows()) {
    const { measure } = RULES[kind];
    const hasGroups = measure === "cost" || measure === "rows";
    column.hidden = measure === "all";
    column.required = !column.hidden;
    group.hidden = !hasGroups || kind === "one_of";
    amount.hidden = kind === "one_of";
    amount.required = !amount.hidden;
    amount.placeholder = measure === "cost" ? "40k or 25%" : "Amount";
  }
}

/** @returns {Record<string, string[]>} */
export function ruleOptions() {
  /** @type {Record<string, string[]>} */
  const options = {};
  /** @type {(name: string, text: string) => void} */
  const add = (name, text) => {
    options[name] = [...new Set([...(options[name] ?? []), text])];
  };
  for (const { kind, ...fields } of rows()) {
    const { measure } = RULES[kind];
    const column = fields.column.value;
    const group = fields.group.hidden ? "" : fields.group.value.trim();
    const typed = fields.amount.value;
    const isCount = measure === "rows" || measure === "all";
    const amount = isCount ? typed.replace(/[\s,]/g, "") : typed;
    if (measure === "cell") add("uses", `${column}=${column}`);
    if (kind === "one_of") add(kind, column);
    else if (measure === "all") add(kind, amount);
    else add(kind, `${group ? `${column}/${group}` : column}=${amount}`);
  }
  return options;
}

list.addEventListener("input", adjust);
find(".add", HTMLElement, step).addEventListener("click", () => {
  const row = removable(
    fieldsOf({ kind: "per", column: likelyRuleColumn() }, false),
  );
  list.append(row);
  list.dispatchEvent(new Event("input", { bubbles: true }));
  find("select", HTMLElement, row).focus();
});
