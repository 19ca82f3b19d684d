// The user's own words for a list that came from a file. The server keeps no
// headers, so this browser remembers them for each knapsack.

import { membersOf, textOf } from "./api/json.js";
import { current } from "./place.js";

/** @import { Columns, Item, Overview, Query } from "./api/types.js" */

/**
 * @typedef {object} Source The file that a knapsack was last imported from.
 * @property {number} revision Of that import.
 * @property {Columns} columns
 * @property {string[]} others The headers that went into `meta`.
 * @property {Query} choices What the user said of those headers.
 */

/** Names are kept for the ids of the latest changes, not for a whole list. */
const NAMES_KEPT = 20_000;

/** @type {Source | undefined} */
let source;
/** @type {Map<string, string>} */
const names = new Map();

const storageKey = (name = current().name) => `steadypack-source-${name}`;

export const sourceOnShow = () => source;

/** Whether the list is one of costs, and not of weights. */
export function isBudget() {
  const header = source?.columns.weight;
  return Boolean(header && header.toLowerCase() !== "weight");
}

export function words() {
  const { id, name, weight, value } = source?.columns ?? {};
  return {
    id: id ?? "Id",
    name: name ?? id ?? "Id",
    weight: weight ?? "Weight",
    value: value ?? "Value",
    capacity: isBudget() ? "Budget" : "Capacity",
    selected: isBudget() ? "funded" : "selected",
    Selected: isBudget() ? "Funded" : "Selected",
  };
}

/** The headers, as `GET /plan` takes them. */
export function headerQuery() {
  const { id, weight, value } = source?.columns ?? {};
  return {
    id_column: id ?? undefined,
    weight_column: weight ?? undefined,
    value_column: value ?? undefined,
  };
}

/** Takes up the words of the knapsack that the address names. */
export function recallWords() {
  names.clear();
  const stored = localStorage.getItem(storageKey());
  source = stored ? JSON.parse(stored) : undefined;
  /** @type {Record<string, string>} */
  const all = words();
  for (const element of document.querySelectorAll("[data-word]")) {
    element.textContent = all[element.getAttribute("data-word") ?? ""] ?? "";
  }
}

/**
 * @param {string} knapsack
 * @param {Source} [imported] Without one, its words are forgotten.
 */
export function rememberWords(knapsack, imported) {
  if (imported) {
    localStorage.setItem(storageKey(knapsack), JSON.stringify(imported));
  } else {
    localStorage.removeItem(storageKey(knapsack));
  }
  recallWords();
}

/**
 * Forgets the words of a list that is gone, since the next may be of jobs.
 * @param {Overview} overview
 * @param {Source | undefined} known What was remembered before it was asked for.
 */
export function checkWords({ name, revision, stats }, known) {
  if (!source || source !== known) return;
  if (stats.items === 0 || revision < source.revision) rememberWords(name);
}

/**
 * The member of an item's `meta` that holds its name.
 * @param {Partial<Item>} item
 */
export function nameMemberOf({ meta }) {
  const members = membersOf(meta);
  if (source) return members.find(([key]) => key === source?.columns.name);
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
