// The items, a page at a time.

import { membersOf } from "../api/json.js";
import { Rows, button, find, html, setTexts } from "../dom.js";
import { openDelete, openItem, setPinned } from "../forms/item.js";
import { groupsOf, textOf } from "../forms/meta.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import { REASONS, blockersOf, expiryOf, inFull, whyOf } from "../words.js";

/** @import { Item } from "../api/types.js" */

const PAGE = 15;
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
  const page = await current().items({
    limit: PAGE,
    after: trail.at(-1),
    search: search.value.trim() || undefined,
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
      button(id, { class: "id link" }, () => openItem(id)),
      slot("columns", "small"),
      slot("meta", "code"),
      slot("uses", "small"),
      slot("expiry", "small"),
    ),
    slot("weight"),
    slot("value"),
    html(
      "td",
      { class: "reason" },
      slot("reason", "span"),
      slot("blockers", "small"),
    ),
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
 * @param {Item} item
 */
function fillRow(row, item) {
  const { id, weight, value, pinned, reason, meta = "" } = item;
  const pin = pinned ? "Unpin" : "Pin";
  const columns = membersOf(meta);
  const groups = groupsOf(item);
  const uses = membersOf(item.uses)
    .filter(([name]) => !groups.has(name))
    .map(([name, amount]) => `${inFull(amount)} of ${name}`);
  // Only an amount too long for its column may break across lines.
  const isLong = Math.max(weight.length, value.length) > LONGEST_GROUPED;
  row.classList.toggle("long", isLong);
  row.dataset.reason = reason;
  setTexts(row, {
    weight: isLong ? weight : inFull(weight),
    value: isLong ? value : inFull(value),
    pin,
    reason: REASONS[reason].label,
    blockers: blockersOf(item).slice(0, TEXT_SHOWN),
    columns: line(columns.map(([key, json]) => `${key}: ${textOf(json)}`)),
    meta: columns.length > 0 ? "" : line([meta]),
    uses: uses.length > 0 ? `Uses ${line(uses)}` : "",
    expiry: expiryOf(item),
  });
  find(".reason", HTMLElement, row).title = whyOf(item);
  find("[data-text=pin]", HTMLElement, row).ariaLabel = `${pin} ${id}`;
}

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
filter.addEventListener("change", () => turnTo([]));
// A search can read every item, so it waits for a pause in the typing.
search.addEventListener("input", () => {
  clearTimeout(typing);
  typing = window.setTimeout(turnTo, TYPING_MS, []);
});
previous.addEventListener("click", () => turnTo(trail.slice(0, -1)));
next.addEventListener("click", () => end !== null && turnTo([...trail, end]));
