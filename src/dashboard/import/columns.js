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
const RARE_ROLES = ["eviction_cost", "expires_at"];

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

/** @param {Inspection} [inspection] Without one, only the options are left. */
export function showColumns(inspection) {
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
  for (const role of roles) {
    offer(select(`${role}_column`), header, columns?.[role], ROLES[role].none);
  }
  for (const role of RARE_ROLES)
    offer(select(`${role}_column`), header, null, "None");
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

function markColumns() {
  const labels = (shown?.header ?? []).map((name) => {
    const role = roles.find((role) => select(`${role}_column`).value === name);
    return role ? ROLES[role].label : "";
  });
  for (const cell of step.querySelectorAll(/** @type {"td"} */ ("th, td"))) {
    const label = labels[cell.cellIndex] ?? "";
    cell.classList.toggle("used", label !== "");
    cell.querySelector("small")?.replaceChildren(label);
  }
}

/** The columns that hold no role, and so may hold a rule. */
export function spareColumns() {
  const used = roles.map((role) => select(`${role}_column`).value);
  return (shown?.header ?? []).filter((name) => !used.includes(name));
}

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
