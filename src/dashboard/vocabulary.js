// The user's own words for the list on show. The server keeps them, in the
// knapsack's `sheet` and `measures`, so they are the same in every browser.

import { membersOf, textOf } from "./api/json.js";

/** @import { Item, Measure, Settings, Sheet } from "./api/types.js" */

/** Names are kept for the ids of the latest changes, not for a whole list. */
const NAMES_KEPT = 20_000;

/** The keys of steadypack's own files that are read though no option names them. */
const READ_UNASKED = ["uses", "eviction_cost", "expires_at", "meta"];

/** @type {Partial<Settings>} */
let settings = {};
/** @type {Map<string, string>} */
const names = new Map();

/**
 * @param {Partial<Settings>} [of] By default, the knapsack on show.
 * @returns {Sheet} It is empty if no file was imported.
 */
export function sheet(of = settings) {
  return { options: {}, header: [], columns: {}, ...of.sheet };
}

/**
 * Takes up the words of a knapsack, and tells whether they are new.
 * @param {Partial<Settings>} latest
 */
export function learnWords(latest) {
  /** @param {Partial<Settings>} of */
  const layoutOf = (of) => JSON.stringify([of.sheet, of.measures]);
  const areNew = layoutOf(latest) !== layoutOf(settings);
  settings = latest;
  if (areNew) showWords();
  return areNew;
}

export function forgetWords() {
  settings = {};
  names.clear();
  showWords();
}

function showWords() {
  /** @type {Record<string, string>} */
  const all = words();
  for (const element of document.querySelectorAll("[data-word]")) {
    element.textContent = all[element.getAttribute("data-word") ?? ""] ?? "";
  }
}

/** Whether the list is one of costs, and not of weights. */
export function isBudget() {
  const header = sheet().columns.weight;
  return Boolean(header && header.toLowerCase() !== "weight");
}

export function words() {
  const { id, name, weight, value, requires } = sheet().columns;
  return {
    id: id ?? "Id",
    name: name ?? id ?? "Id",
    weight: weight ?? "Weight",
    value: value ?? "Value",
    requires: requires ?? "Requirements",
    capacity: isBudget() ? "Budget" : "Capacity",
    selected: isBudget() ? "funded" : "selected",
    Selected: isBudget() ? "Funded" : "Selected",
  };
}

/**
 * The measure of a limit, and the name or pattern that it is under.
 * @param {string} name
 * @param {Partial<Settings>} [of]
 */
export function measureOf(name, { measures = {} } = settings) {
  const covering = Object.entries(measures).filter(([pattern]) =>
    pattern.endsWith("/*")
      ? name.startsWith(pattern.slice(0, -1))
      : name === pattern,
  );
  const [longest] = covering.sort(
    ([one], [other]) => other.length - one.length,
  );
  return longest && { pattern: longest[0], measure: longest[1] };
}

/** @param {Measure} measure */
const columnsOf = ({ by, sum }) =>
  [by, sum].filter((column) => column !== undefined);

/**
 * Whether the server works out what an item uses of this limit.
 * @param {string} name
 * @param {Partial<Item>} item
 */
export function isDerived(name, { meta }) {
  const { measure } = measureOf(name) ?? {};
  const cells = new Map(membersOf(meta));
  return (
    measure !== undefined &&
    columnsOf(measure).every((column) => cells.has(column))
  );
}

/** @param {string} column */
export function isSummed(column) {
  return Object.values(settings.measures ?? {}).some(
    ({ sum }) => sum === column,
  );
}

/**
 * Whether a column became a field of the items. Its cells in `meta`, if there
 * are any, only say what the file said.
 * @param {string} column
 * @param {Partial<Settings>} [of]
 */
export function isField(column, of = settings) {
  const { columns, options } = sheet(of);
  const chosen = Object.entries(options).filter(([name]) =>
    name.endsWith("_column"),
  );
  const fields = Object.values({
    ...columns,
    name: undefined,
    ...Object.fromEntries(chosen),
  });
  return fields.includes(column);
}

/**
 * The list's columns that are keys of `meta`: the file's, and those that a rule reads.
 * @param {Partial<Settings>} [of]
 */
export function metaColumns(of = settings) {
  const measured = Object.values(of.measures ?? {}).flatMap(columnsOf);
  const spare = sheet(of).header.filter(
    (column) => !isField(column, of) && !READ_UNASKED.includes(column),
  );
  return [...new Set([...spare, ...measured])];
}

/**
 * The member of an item's `meta` that holds its name.
 * @param {Partial<Item>} item
 */
export function nameMemberOf({ meta }) {
  const members = membersOf(meta);
  const { name } = sheet().columns;
  if (name) return members.find(([key]) => key === name);
  return members.find(
    ([key, json]) => /^(name|title)$/i.test(key) && json.startsWith('"'),
  );
}

/** @param {string} id */
export const nameOf = (id) => names.get(id) ?? id;

/**
 * The id that the user means, who may have typed a name.
 * @param {string} text
 */
export function idOf(text) {
  const named = [...names].filter(([, name]) => name === text);
  const [only] = named;
  return only && named.length === 1 && !names.has(text) ? only[0] : text;
}

/** The names that the page has come across, by id. */
export const knownNames = () => names.entries();

/**
 * Shows an item's name in an element, now or once the page has read it.
 * @param {HTMLElement} element
 * @param {string} id
 */
export function named(element, id) {
  element.dataset.item = id;
  element.textContent = nameOf(id);
  return element;
}

/** @param {Item[]} items */
export function learnNames(items) {
  if (names.size > NAMES_KEPT) names.clear();
  for (const item of items) {
    const [, json] = nameMemberOf(item) ?? [];
    const name = json && textOf(json);
    if (name) names.set(item.id, name);
    else names.delete(item.id);
  }
  for (const element of document.querySelectorAll("[data-item]")) {
    const name = nameOf(element.getAttribute("data-item") ?? "");
    if (element.textContent !== name) element.textContent = name;
  }
}
