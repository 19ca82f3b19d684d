// Adding, reading, editing, pinning and deleting an item.

import { membersOf } from "../api/json.js";
import { find } from "../dom.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import {
  isDerived,
  isSummed,
  learnNames,
  nameOf,
  words,
} from "../vocabulary.js";
import { Amounts } from "./amounts.js";
import { editedCells, showMeta, withCells } from "./meta.js";
import { readRequires, showRequires } from "./requires.js";
import { showWhy } from "./why.js";
import { WriteForm, announce } from "./write.js";

/** @import { Fields, Item } from "../api/types.js" */

const editor = new WriteForm("#item-form");
const deleter = new WriteForm("#delete-form");
const uses = new Amounts(editor.part("#item-uses"), "limit");

/** @returns {Fields} With the amounts as they were typed. */
function entered() {
  return {
    weight: editor.text("weight"),
    value: editor.text("value"),
    pinned: editor.field("pinned").checked,
    excluded: editor.field("excluded").checked,
    meta: editor.text("meta") || null,
    uses: Object.fromEntries(uses.read()),
    requires: readRequires(),
    eviction_cost: editor.text("eviction_cost") || null,
    ttl: editor.text("ttl") ? Number(editor.text("ttl")) : null,
  };
}

/**
 * @param {Fields} before
 * @returns {Promise<Fields>} Only those that the user has changed since.
 */
async function editedSince(before) {
  const texts = new Map(
    Object.entries(before).map(([name, value]) => [
      name,
      JSON.stringify(value),
    ]),
  );
  /** @type {Fields} */
  const edits = Object.fromEntries(
    Object.entries(entered()).filter(
      ([name, value]) => JSON.stringify(value) !== texts.get(name),
    ),
  );
  const { weight, value } = words();
  if (edits.weight) edits.weight = await editor.amount(edits.weight, weight);
  if (edits.value) edits.value = await editor.amount(edits.value, value);
  if (edits.eviction_cost) {
    const typed = edits.eviction_cost;
    edits.eviction_cost = await editor.amount(typed, "eviction cost");
  }
  for (const [name, typed] of Object.entries(edits.uses ?? {})) {
    if (edits.uses && typed !== before.uses?.[name]) {
      edits.uses[name] = await editor.amount(typed, `use of ${name}`);
    }
  }
  return edits;
}

/** The cells that the user has changed, with those that a rule adds up read as amounts. */
async function cellEdits() {
  const cells = editedCells();
  for (const [column, text] of cells) {
    if (text && isSummed(column))
      cells.set(column, await editor.amount(text, column));
  }
  return cells;
}

/**
 * @param {Fields} edits
 * @param {Map<string, string>} cells
 * @param {Partial<Item>} item It keeps its other cells.
 * @returns {Fields}
 */
function patchOf(edits, cells, { meta }) {
  return cells.size > 0 ? { ...edits, meta: withCells(meta, cells) } : edits;
}

/** @param {Partial<Item>} item */
function showExtras(item) {
  const { meta = "", requires = [], eviction_cost, expires_at } = item;
  const stated = Object.entries(item.uses ?? {}).filter(
    ([name]) => !isDerived(name, item),
  );
  editor.field("id").readOnly = item.id !== undefined;
  uses.show(stated);
  showMeta(meta);
  showRequires(requires);
  const hasAny = Boolean(stated.length > 0 || eviction_cost || expires_at);
  editor.part("details").toggleAttribute("open", hasAny);
}

function openNewItem() {
  const knapsack = current();
  showExtras({});
  editor.openWrite(
    { title: "Add an item", action: "Add" },
    {},
    async (terms) => {
      const id = editor.field("id").value || undefined;
      const fields = patchOf(await editedSince(blank), await cellEdits(), {});
      return knapsack.add({ id, ...fields }, terms);
    },
  );
  showWhy(knapsack);
  const blank = entered();
}

/** @param {string} time */
function secondsUntil(time) {
  return String(
    Math.max(1, Math.round((Date.parse(time) - Date.now()) / 1000)),
  );
}

/** @param {string} id */
export function openItem(id) {
  const knapsack = current();
  attempt(async () => {
    let item = await knapsack.item(id);
    /** @type {string | undefined} */
    let sentKey;
    learnNames([item]);
    showExtras(item);
    const {
      weight,
      value,
      pinned,
      excluded = false,
      meta,
      eviction_cost,
    } = item;
    const ttl = item.expires_at ? secondsUntil(item.expires_at) : "";
    const texts = {
      title: nameOf(id) === id ? "Item" : nameOf(id),
      action: "Save",
    };
    editor.openWrite(
      texts,
      { id, weight, value, pinned, excluded, meta, eviction_cost, ttl },
      async (terms) => {
        const [edits, cells] = [await editedSince(opened), await cellEdits()];
        // A write that is sent again would take itself for somebody else's.
        if (terms.dryRun || terms.key !== sentKey) {
          const seen = item;
          item = await knapsack.item(id);
          refuseIfChanged(seen, item, edits, cells);
        }
        sentKey = terms.key;
        return knapsack.patch(id, patchOf(edits, cells, item), terms);
      },
    );
    const opened = entered();
    showWhy(knapsack, item);
  });
}

/**
 * @param {Item} seen
 * @param {Item} live
 * @param {Fields} edits
 * @param {Map<string, string>} cells
 */
function refuseIfChanged(seen, live, edits, cells) {
  const names = /** @type {(keyof Item)[]} */ (Object.keys(edits));
  /** @param {Item} item */
  const editedIn = (item) =>
    JSON.stringify([
      names.map((name) => item[name]),
      membersOf(item.meta).filter(([column]) => cells.has(column)),
    ]);
  if (editedIn(seen) !== editedIn(live)) {
    throw new Error(
      "Somebody else has changed this item since you opened it. " +
        "Cancel to see their version, or save again to overrule it.",
    );
  }
}

/**
 * @param {string} id
 * @param {boolean} pinned
 */
export function setPinned(id, pinned) {
  attempt(async () => {
    announce((await current().patch(id, { pinned }, {})).change);
  });
}

/** @param {string} id */
export function openDelete(id) {
  const knapsack = current();
  deleter.openWrite({ id: nameOf(id), action: "Delete" }, {}, (terms) =>
    knapsack.delete(id, terms),
  );
}

// The feed can remove the row that had the focus before the dialog has closed.
deleter.dialog.addEventListener("close", () => {
  const isLost = !document.activeElement?.closest("main");
  if (isLost) find("#items").focus({ preventScroll: true });
});
find("#add").addEventListener("click", openNewItem);
