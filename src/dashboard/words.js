// Numbers and reasons, for people to read. Nothing here is sent back.

import { compare, difference } from "./api/amount.js";
import { isBudget, measureOf, nameOf, words } from "./vocabulary.js";

/** @import { Amount, Change, Item, Reason, Totals } from "./api/types.js" */

const plain = new Intl.NumberFormat("en");
const sixDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });
const everyDigit = new Intl.NumberFormat("en", { maximumFractionDigits: 12 });
const moment = new Intl.DateTimeFormat("en", {
  dateStyle: "medium",
  timeStyle: "long",
});
const all = new Intl.ListFormat("en");
const compact = new Intl.NumberFormat("en", {
  notation: "compact",
  maximumSignificantDigits: 4,
});

/** @param {number} number */
export const count = (number) => plain.format(number);

/**
 * @param {number} number
 * @param {string} noun
 */
export function counted(number, noun) {
  return `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/**
 * Short enough for an axis.
 * @param {number} number
 */
export function brief(number) {
  const isExtreme = number >= 1e15 || (number > 0 && number < 1e-3);
  return isExtreme
    ? Number(number.toPrecision(4)).toExponential()
    : compact.format(number);
}

/**
 * An amount at a glance.
 * @param {Amount} amount
 */
export function rounded(amount) {
  const number = Number(amount);
  return number >= 1e-3 && number < 1e6
    ? sixDigits.format(number)
    : brief(number);
}

/**
 * An amount to the last digit, as money is written.
 * @param {Amount} amount
 */
export function inFull(amount) {
  return everyDigit.format(/** @type {`${number}`} */ (amount));
}

/** As long as 999,999,999,999, which still fits in a tile on a phone. */
const LONGEST_FIGURE = 15;

/**
 * An amount in full, unless that would not fit in a tile.
 * @param {Amount} amount
 */
export function figure(amount) {
  const text = inFull(amount);
  return text.length > LONGEST_FIGURE ? rounded(amount) : text;
}

/**
 * @param {Amount} used
 * @param {Amount} limit
 */
export function usage(used, limit) {
  const isFull = compare(used, limit) >= 0;
  const left = isFull ? "nothing" : figure(difference(limit, used));
  return `${figure(used)} of ${figure(limit)}, with ${left} left`;
}

/**
 * Rounded down, so that 100% means all.
 * @param {Amount} share
 */
export function percent(share) {
  return `${Math.floor(Number(share) * 1000 + 1e-9) / 10}%`;
}

/**
 * One of the server's clauses, to stand alone.
 * @param {string} clause
 */
export const sentence = (clause) =>
  `${clause.charAt(0).toUpperCase()}${clause.slice(1)}.`;

/** @param {string[]} texts */
export const listed = (texts) => all.format(texts);

/** @type {Record<Reason, {label: string, why: string}>} */
const REASONS = {
  selected: { label: "Selected", why: "The policy chose it." },
  pinned: { label: "Pinned", why: "It is always selected." },
  too_heavy: {
    label: "Too heavy",
    why: "It alone outweighs the capacity that the pins leave.",
  },
  no_value: { label: "No value", why: "Its value is 0." },
  outcompeted: {
    label: "Outcompeted",
    why: "It does not fit beside the selected items.",
  },
  held_back: {
    label: "Held back",
    why: "It would fit, and stays out to keep the selection still.",
  },
  excluded: { label: "Excluded", why: "It is listed, and never selected." },
  missing_requirement: {
    label: "Lacks a requirement",
    why: "Something that it requires is excluded, or not on the list.",
  },
};

/** The limit of 0 by which imports before 0.4.0 kept a row out. */
export const OLD_EXCLUSION = "excluded";

/** @param {Item} item */
function isExcluded({ excluded, blocked_by = [] }) {
  return excluded || blocked_by.includes(OLD_EXCLUSION);
}

/**
 * A limit, by what it adds up where its name is only a code for that.
 * @param {string} name
 */
export function limitName(name) {
  if (name === "capacity") return isBudget() ? "the budget" : name;
  const { pattern = "", measure } = measureOf(name) ?? {};
  if (!measure?.count) return name;
  if (!measure.by) return `the number ${words().selected}`;
  return `${measure.by}/${name.slice(pattern.length - 1)} (items)`;
}

/** @param {Item} item */
export function statusOf(item) {
  if (isExcluded(item)) return "Excluded";
  if (!isBudget() || item.pinned) return REASONS[item.reason].label;
  return item.selected ? "Funded" : "Not funded";
}

/** @param {Item} item */
export function requirementsOf({ requires = [] }) {
  return requires.length > 0 ? `Needs ${listed(requires.map(nameOf))}` : "";
}

/**
 * The named limits that keep an item out. The capacity goes without saying.
 * @param {Item} item
 */
export function blockersOf(item) {
  const { blocked_by = [] } = item;
  if (isExcluded(item) || blocked_by.every((name) => name === "capacity")) {
    return "";
  }
  return `No room in ${listed(blocked_by.map(limitName))}`;
}

/** @param {Item} item */
export function whyOf(item) {
  if (isExcluded(item)) return REASONS.excluded.why;
  const [{ why }, blockers] = [REASONS[item.reason], blockersOf(item)];
  if (!blockers) return why;
  const tooLarge = "It would not fit even if only the pins were selected.";
  return `${item.reason === "too_heavy" ? tooLarge : why} ${blockers}.`;
}

const NAMES_LISTED = 5;

/** @param {string[]} names */
function shortList(names) {
  const first = names.slice(0, NAMES_LISTED);
  return listed(names.length > NAMES_LISTED ? [...first, "others"] : first);
}

/** @param {Totals} totals */
export function unmetOf({ unmet = [] }) {
  if (unmet.length === 0) return "";
  const names = shortList(unmet.map(limitName));
  return unmet.length === 1
    ? `The minimum of ${names} is not met.`
    : `The minimums of ${names} are not met.`;
}

/** @param {Change} change */
export function conflictOf({ conflict }) {
  if (!conflict) return "";
  const { minimums, limits, pins } = conflict;
  const parts = [
    `No selection reaches the minimum of ${shortList(minimums.map(limitName))}`,
  ];
  if (limits.length > 0)
    parts.push(`within the limit of ${shortList(limits.map(limitName))}`);
  if (pins.length > 0) parts.push(`with ${shortList(pins.map(nameOf))} pinned`);
  return `${parts.join(" ")}.`;
}

/** @param {Item} item */
export function expiryOf({ expires_at }) {
  return expires_at ? `Expires ${moment.format(new Date(expires_at))}` : "";
}
