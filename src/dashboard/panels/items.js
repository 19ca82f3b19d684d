// The items, a page at a time.

import { membersOf, textOf } from "../api/json.js";
import { Rows, button, find, html, setTexts } from "../dom.js";
import { openDelete, openItem, setPinned } from "../forms/item.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import {
  isDerived,
  isField,
  learnNames,
  nameMemberOf,
  nameOf,
  words,
} from "../vocabulary.js";
import {
  OLD_EXCLUSION,
  blockersOf,
  count,
  expiryOf,
  inFull,
  requirementsOf,
  statusOf,
} from "../words.js";
import { chosenOrder, onOrder, resetOrder } from "./order.js";

/** @import { Amount, Item } from "../api/types.js" */

const PAGE = 15;
/** The server lists by id, so the page sorts, and reads at most so many. */
const MOST_SORTED = 10_000;
const TEXT_SHOWN = 200;
const LONGEST_GROUPED = 15;
const TYPING_MS = 150;

const filter = find("#items select", HTMLSelectElement);
const search = find("#items input", HTMLInputElement);
const [previous, next] = [find("#previous"), find("#next")];
const rows = new Rows(find("#items tbody"), createRow);

/**
 * Where each page before this one ended.
 * @type {string[]}
 */
let trail = [];
/** @type {string | null} */
let end = null;
let latestLoad = 0;
let typing = 0;

export async function loadItems() {
  const load = ++latestLoad;
  const order = chosenOrder();
  const page = await current().items({
    limit: order ? MOST_SORTED : PAGE,
    after: order ? undefined : trail.at(-1),
    search: search.value.trim() || undefined,
    selected: filter.value || undefined,
  });
  if (load !== latestLoad) return;
  learnNames(page.items);
  const { items, next } = order ? pageOf(page.items.sort(order)) : page;
  if (items.length === 0 && trail.pop() !== undefined) return loadItems();
  showPage(items, next);
  const cut = `Only the first ${count(page.items.length)} ids are sorted. Search to narrow them.`;
  setTexts(find("#items"), { sorting: order && page.next ? cut : "" });
}

/** @param {Item[]} sorted */
function pageOf(sorted) {
  const start = trail.length * PAGE;
  const items = sorted.slice(start, start + PAGE);
  const isLast = start + PAGE >= sorted.length;
  return { items, next: isLast ? null : (items.at(-1)?.id ?? null) };
}

export function resetItems() {
  latestLoad += 1;
  trail = [];
  filter.value = search.value = "";
  resetOrder();
  showPage([], null);
}

/**
 * @param {Item[]} items
 * @param {string | null} last
 */
function showPage(items, last) {
  const shown = rows.show(items.map((item) => item.id));
  items.forEach((item, index) => shown[index] && fillRow(shown[index], item));
  end = last;
  const isFiltered = Boolean(filter.value || search.value.trim());
  find("#no-items").hidden = isFiltered;
  find("#no-match").hidden = !isFiltered;
  find("#items .pages").hidden = trail.length === 0 && end === null;
  previous.ariaDisabled = String(trail.length === 0);
  next.ariaDisabled = String(end === null);
}

/** @param {string} id */
function createRow(id) {
  /** @type {(name: string, tag?: string) => HTMLElement} */
  const slot = (name, tag = "td") => html(tag, { "data-text": name });
  const togglePin = () => setPinned(id, row.dataset.reason !== "pinned");
  const row = html(
    "tr",
    {},
    html(
      "th",
      { scope: "row" },
      button("", { class: "id link", "data-text": "name" }, () => openItem(id)),
      slot("columns", "small"),
      slot("meta", "code"),
      slot("uses", "small"),
      slot("requires", "small"),
      slot("expiry", "small"),
    ),
    slot("weight"),
    slot("value"),
    html(
      "td",
      { class: "reason" },
      button("", { "data-text": "reason", title: "Why?" }, () => openItem(id)),
      slot("blockers", "small"),
    ),
    html(
      "td",
      { class: "actions writes" },
      button("Edit", {}, () => openItem(id)),
      button("", { "data-text": "pin" }, togglePin),
      button("Delete", {}, () => openDelete(id)),
    ),
  );
  return row;
}

/**
 * @param {HTMLElement} row
 * @param {Item} item
 */
function fillRow(row, item) {
  const { id, weight, value, pinned, reason, meta = "" } = item;
  const pin = pinned ? "Unpin" : "Pin";
  const [nameKey] = nameMemberOf(item) ?? [];
  const members = membersOf(meta);
  const cells = members
    .filter(([key]) => key !== nameKey && !isField(key))
    .map(([key, json]) => `${key}: ${textOf(json)}`);
  if (nameOf(id) !== id) cells.unshift(id);
  const uses = Object.entries(item.uses ?? {})
    .filter(([name]) => name !== OLD_EXCLUSION && !isDerived(name, item))
    .map(([name, amount]) => `${inFull(amount)} of ${name}`);
  row.dataset.reason = reason;
  setTexts(row, {
    weight: inCell(weight),
    value: inCell(value),
    name: nameOf(id),
    pin,
    reason: statusOf(item),
    blockers: blockersOf(item).slice(0, TEXT_SHOWN),
    columns: line(cells),
    meta: members.length > 0 ? "" : line([meta]),
    uses: uses.length > 0 ? `Uses ${line(uses)}` : "",
    requires: line([requirementsOf(item)]),
    expiry: expiryOf(item),
  });
  // A phone has no room for the header, so each amount has its own label.
  for (const field of /** @type {const} */ (["weight", "value"])) {
    find(`[data-text=${field}]`, HTMLElement, row).dataset.label =
      words()[field];
  }
  for (const action of row.querySelectorAll(".actions button")) {
    action.ariaLabel = `${action.textContent} ${nameOf(id)}`;
  }
}

/**
 * The longest amounts fit on a phone only without their commas.
 * @param {Amount} amount
 */
const inCell = (amount) =>
  String(amount).length > LONGEST_GROUPED ? String(amount) : inFull(amount);

/** @param {string[]} texts */
const line = (texts) => texts.join(" · ").slice(0, TEXT_SHOWN);

/** @param {string[]} newTrail */
function turnTo(newTrail) {
  trail = newTrail;
  end = null;
  attempt(loadItems);
}

// The user's own write must show at once, however the feed is being paced.
document.addEventListener("written", () => attempt(loadItems));
onOrder(() => turnTo([]));
filter.addEventListener("change", () => turnTo([]));
// A search can read every item, so it waits for a pause in the typing.
search.addEventListener("input", () => {
  clearTimeout(typing);
  typing = window.setTimeout(turnTo, TYPING_MS, []);
});
previous.addEventListener("click", () => turnTo(trail.slice(0, -1)));
next.addEventListener("click", () => end !== null && turnTo([...trail, end]));
