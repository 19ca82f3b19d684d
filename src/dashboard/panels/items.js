// The items, a page at a time.

import { justBefore } from "../api/knapsack.js";
import { Rows, button, find, html, setTexts } from "../dom.js";
import { openDelete, openItem, setPinned } from "../forms/item.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import { REASONS } from "../words.js";

/** @import { LiveItem } from "../api/types.js" */

const PAGE = 15;
const META_SHOWN = 200;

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

export async function loadItems() {
  const load = ++latestLoad;
  const page = await current().items({
    limit: PAGE,
    after: trail.at(-1) ?? justBefore(search.value),
    selected: filter.value || undefined,
  });
  if (load !== latestLoad) return;
  if (page.items.length === 0 && trail.pop() !== undefined) return loadItems();
  showPage(page.items, page.next);
}

export function resetItems() {
  latestLoad += 1;
  trail = [];
  filter.value = search.value = "";
  showPage([], null);
}

/**
 * @param {LiveItem[]} items
 * @param {string | null} last
 */
function showPage(items, last) {
  const shown = rows.show(items.map((item) => item.id));
  items.forEach((item, index) => shown[index] && fillRow(shown[index], item));
  end = last;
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
      button(id, { class: "id link" }, () => openItem(id)),
      slot("meta", "code"),
    ),
    slot("weight"),
    slot("value"),
    html("td", { class: "reason" }, slot("reason", "span")),
    html(
      "td",
      { class: "actions writes" },
      button("Edit", { "aria-label": `Edit ${id}` }, () => openItem(id)),
      button("", { "data-text": "pin" }, togglePin),
      button("Delete", { "aria-label": `Delete ${id}` }, () => openDelete(id)),
    ),
  );
  return row;
}

/**
 * @param {HTMLElement} row
 * @param {LiveItem} item
 */
function fillRow(row, { id, weight, value, pinned, reason, meta = "" }) {
  const { label, why } = REASONS[reason];
  const pin = pinned ? "Unpin" : "Pin";
  row.dataset.reason = reason;
  setTexts(row, {
    weight,
    value,
    pin,
    reason: label,
    meta: meta.slice(0, META_SHOWN),
  });
  find(".reason", HTMLElement, row).title = why;
  find("[data-text=pin]", HTMLElement, row).ariaLabel = `${pin} ${id}`;
}

/** @param {string[]} newTrail */
function turnTo(newTrail) {
  trail = newTrail;
  end = null;
  attempt(loadItems);
}

// The user's own write must show at once, however the feed is being paced.
document.addEventListener("written", () => attempt(loadItems));
filter.addEventListener("change", () => turnTo([]));
search.addEventListener("input", () => turnTo([]));
previous.addEventListener("click", () => turnTo(trail.slice(0, -1)));
next.addEventListener("click", () => end !== null && turnTo([...trail, end]));
