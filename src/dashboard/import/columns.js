// The first step: the file's rows, and which column holds what.

import { find, html, offer, setTexts } from "../dom.js";
import { isSame } from "../rules/rule.js";

/** @import { Inspection, Query, Role, Sheet } from "../api/types.js" */

/** @type {Record<Role, {label: string, none: string, isRule?: true}>} */
const ROLES = {
  id: { label: "Name", none: "Number the rows" },
  weight: { label: "Cost", none: "Choose a column" },
  value: { label: "Value", none: "Choose a column" },
  pinned: { label: "Must be funded", none: "None", isRule: true },
  requires: { label: "Needs", none: "None", isRule: true },
  excluded: { label: "Never funded", none: "None", isRule: true },
  eligible: { label: "May be funded", none: "None", isRule: true },
};
const roles = /** @type {Role[]} */ (Object.keys(ROLES));

/** The reader proposes no column for these. */
const OTHER_COLUMNS = [
  "split_groups",
  "eviction_cost_column",
  "expires_at_column",
];

/** @typedef {Pick<Sheet, "options" | "header">} Earlier What was chosen for the last file. */

const step = find("#import-columns");

/** @type {Inspection | undefined} */
let shown;

/** @param {string} name */
const select = (name) => find(`[name=${name}]`, HTMLSelectElement, step);

/**
 * Fills in how the last file was read, and gives what to offer of its columns.
 * @param {Sheet} sheet
 * @returns {Earlier}
 */
export function startColumns({ options, header, columns }) {
  const fields = step.querySelectorAll(
    /** @type {"input"} */ ("details :is(input, select)"),
  );
  for (const field of fields) {
    if (field.type === "checkbox") field.checked = options[field.name] === true;
    else field.value = String(options[field.name] ?? "");
  }
  const isAnySet = Object.keys(given("details [name]")).length > 0;
  find("details", HTMLElement, step).toggleAttribute("open", isAnySet);
  const read = roles
    .filter((role) => columns[role])
    .map((role) => [`${role}_column`, columns[role]]);
  return { header, options: { ...options, ...Object.fromEntries(read) } };
}

/** @returns {Earlier | undefined} What is chosen for the file on show. */
export function columnChoices() {
  const options = given("[name$=_column], [name=split_groups]");
  return shown && { header: shown.header, options };
}

/**
 * @param {string} option
 * @param {Earlier} earlier
 * @param {Role} [role]
 */
function offerColumns(option, earlier, role) {
  const { header = [], columns = {} } = shown ?? {};
  const { none, isRule } = role ? ROLES[role] : { none: "None", isRule: true };
  const before = String(earlier.options[option] ?? "");
  const proposed = (role && columns[role]) || undefined;
  // A column that the last file had too was left out on purpose.
  const isDeclined =
    !before && isRule && earlier.header.includes(proposed ?? "");
  const chosen =
    header.find((name) => isSame(name, before)) ??
    (isDeclined ? undefined : proposed);
  const list = select(option);
  offer(list, header, chosen, none);
  list.setCustomValidity("");
  if (shown && isRule && before && !chosen) {
    list.prepend(new Option(`Which replaces “${before}”?`, "", true, true));
    list.setCustomValidity(
      `This file has no column “${before}”. Choose the one that takes its place, or None.`,
    );
    list.closest("details")?.setAttribute("open", "");
  }
}

/**
 * @param {Inspection | undefined} inspection Without one, only the options are left.
 * @param {Earlier} earlier
 */
export function showColumns(inspection, earlier) {
  const { sheets = [], header = [], rows = [], sheet } = inspection ?? {};
  shown = inspection;
  find("#import-table").hidden = !inspection;
  find("#import-sheet").hidden = sheets.length < 2;
  offer(select("sheet"), sheets, sheet);
  for (const role of roles) offerColumns(`${role}_column`, earlier, role);
  for (const option of OTHER_COLUMNS) offerColumns(option, earlier);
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
  return role ? ROLES[role].label : "";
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

export const hasRequirements = () => select("requires_column").value !== "";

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

/** All that the reader is told, but for the rules. */
export function readerOptions() {
  // An empty column means "none", which is said only to overrule a suggestion.
  const refused = roles
    .filter((role) => role === "id" || role === "pinned")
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

step.addEventListener("change", ({ target }) => {
  if (target instanceof HTMLSelectElement) target.setCustomValidity("");
  markColumns();
});
