// The order of the table of items, which a click on a header chooses.

import { compare } from "../api/amount.js";
import { find } from "../dom.js";
import { nameOf } from "../vocabulary.js";
import { statusOf } from "../words.js";

/** @import { Item } from "../api/types.js" */

/** @typedef {(one: Item, other: Item) => number} Comparison */

const texts = new Intl.Collator("en", { numeric: true });

/**
 * The order that the first click on each header gives.
 * @type {Record<string, {first: string, ascending: Comparison}>}
 */
const COLUMNS = {
  name: {
    first: "ascending",
    ascending: (one, other) => texts.compare(nameOf(one.id), nameOf(other.id)),
  },
  weight: {
    first: "descending",
    ascending: (one, other) => compare(one.weight, other.weight),
  },
  value: {
    first: "descending",
    ascending: (one, other) => compare(one.value, other.value),
  },
  status: {
    first: "ascending",
    ascending: (one, other) =>
      Number(other.selected) - Number(one.selected) ||
      texts.compare(statusOf(one), statusOf(other)),
  },
};

const headers = [...document.querySelectorAll("#items th[data-sort]")];

/** @param {Element} header */
const columnOf = (header) => COLUMNS[header.getAttribute("data-sort") ?? ""];

/** @returns {Comparison | undefined} Without one, the ids give the order. */
export function chosenOrder() {
  const header = headers.find(({ ariaSort }) => ariaSort);
  const ascending = header && columnOf(header)?.ascending;
  if (!ascending || header.ariaSort === "ascending") return ascending;
  return (one, other) => ascending(other, one);
}

export function resetOrder() {
  for (const header of headers) header.ariaSort = null;
}

/**
 * A second click turns the order round, and a third gives it up.
 * @param {() => void} listener
 */
export function onOrder(listener) {
  for (const header of headers) {
    find("button", HTMLElement, header).addEventListener("click", () => {
      const [before, first] = [header.ariaSort, columnOf(header)?.first];
      resetOrder();
      if (!before) header.ariaSort = first ?? null;
      if (before === first) {
        header.ariaSort = first === "ascending" ? "descending" : "ascending";
      }
      listener();
    });
  }
}
