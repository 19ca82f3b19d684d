// The first step: the file's rows, and which column holds what.

import { find, html, setTexts } from "../dom.js";

/** @import { Inspection, Query, Role } from "../api/types.js" */

/** @type {Record<Role, {label: string, none: string}>} */
const ROLES = {
  id: { label: "Name", none: "Number the rows" },
  weight: { label: "Cost", none: "Choose a column" },
  value: { label: "Value", none: "Choose a column" },
  pinned: { label: "Must be funded", none: "None" },
};
const roles = /** @type {Role[]} */ (Object.keys(ROLES));

/** The options whose column makes a rule, and what each calls its column. */
const RULE_COLUMNS = {
  requires_column: "Needs",
  excluded_column: "Never funded",
  eligible_column: "May be funded",
};
/** The reader never guesses these. */
const OTHER_COLUMNS = [
  ...Object.keys(RULE_COLUMNS),
  "split_groups",
  "eviction_cost_column",
  "expires_at_column",
];

const step = find("#import-columns");

/** @type {Inspection | undefined} */
let shown;

/** @param {string} name */
const select = (name) => find(`[name=${name}]`, HTMLSelectElement, step);

/**
 * @param {HTMLSelectElement} list
 * @param {string[]} names
 * @param {string | null} [chosen]
 * @param {string} [none] Names the choice of none, if there is one.
 */
export function offer(list, names, chosen, none) {
  const options = names.map(
    (name) => new Option(name, name, false, name === chosen),
  );
  list.replaceChildren(...(none ? [new Option(none, "")] : []), ...options);
}

/**
 * @param {Inspection | undefined} inspection Without one, only the options are left.
 * @param {Query} earlier What was chosen for the last file, where it still applies.
 */
export function showColumns(inspection, earlier) {
  const {
    sheets = [],
    header = [],
    rows = [],
    sheet,
    columns,
  } = inspection ?? {};
  shown = inspection;
  find("#import-table").hidden = !inspection;
  find("#import-sheet").hidden = sheets.length < 2;
  offer(select("sheet"), sheets, sheet);
  /** @param {string} option */
  const chosen = (option) => header.find((name) => name === earlier[option]);
  for (const role of roles) {
    const option = `${role}_column`;
    const column = chosen(option) ?? columns?.[role];
    offer(select(option), header, column, ROLES[role].none);
  }
  for (const option of OTHER_COLUMNS) {
    offer(select(option), header, chosen(option), "None");
  }
  find("[name=value_times_cost]", HTMLInputElement, step).checked = Boolean(
    earlier.value_times_cost && chosen("value_column"),
  );
  const heads = header.map((name) => html("th", {}, html("small"), name));
  const cells = (/** @type {string[]} */ row) =>
    row.map((text) => html("td", {}, text));
  find("thead tr", HTMLElement, step).replaceChildren(...heads);
  find("tbody", HTMLElement, step).replaceChildren(
    ...rows.map((row) => html("tr", {}, ...cells(row))),
  );
  setTexts(step, {
    top: rows.length > 0 ? "The top of your file" : "Your file has no rows",
  });
  markColumns();
}

/** @param {string} column */
function labelOf(column) {
  const role = roles.find((role) => select(`${role}_column`).value === column);
  const rules = Object.entries(RULE_COLUMNS);
  const rule = rules.find(([option]) => select(option).value === column);
  return role ? ROLES[role].label : (rule?.[1] ?? "");
}

function markColumns() {
  const labels = (shown?.header ?? []).map(labelOf);
  for (const cell of step.querySelectorAll(/** @type {"td"} */ ("th, td"))) {
    const label = labels[cell.cellIndex] ?? "";
    cell.classList.toggle("used", label !== "");
    cell.querySelector("small")?.replaceChildren(label);
  }
}

/** The column that a new rule starts with: one that has no role, and best one whose cells repeat. */
export function likelyRuleColumn() {
  const { header = [], rows = [] } = shown ?? {};
  /** @param {string} name */
  const repeats = (name) => {
    const cells = rows.map((row) => row[header.indexOf(name)]).filter(Boolean);
    return new Set(cells).size < cells.length;
  };
  const spare = header.filter((name) => !labelOf(name));
  return spare.find(repeats) ?? spare[0];
}

export const hasRuleColumns = () =>
  Object.keys(RULE_COLUMNS).some((option) => select(option).value);

/**
 * The values of the step's fields that are not empty.
 * @param {string} selector
 * @returns {Query}
 */
function given(selector) {
  const fields = [...step.querySelectorAll(/** @type {"input"} */ (selector))];
  const set = fields.filter(
    ({ type, checked, value }) => value && (type !== "checkbox" || checked),
  );
  return Object.fromEntries(set.map(({ name, value }) => [name, value]));
}

/** The options that decide what the table looks like. */
export const layoutOptions = () => given(".layout");

/** What to offer again for the next file. */
export const columnChoices = () =>
  given("[name$=_column], [name=split_groups], [name=value_times_cost]");

/** All that the reader is told, but for the rules. */
export function readerOptions() {
  // An empty column means "none", which is said only to overrule a suggestion.
  const refused = roles
    .filter((role) => shown?.columns[role])
    .map((role) => [`${role}_column`, ""]);
  /** @type {Query} */
  const options = {
    ...Object.fromEntries(refused),
    ...given("[name]:not([type=file])"),
  };
  // Left to find these by itself, the reader names any rival column, and lets
  // some items of a JSON file lack a pin.
  const obvious = {
    weight_column: shown?.columns.weight,
    value_column: shown?.columns.value,
    pinned_column: "pinned",
  };
  for (const [name, column] of Object.entries(obvious)) {
    if (options[name] === column) delete options[name];
  }
  return options;
}

step.addEventListener("change", markColumns);
