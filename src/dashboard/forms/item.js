// Adding, reading, editing, pinning and deleting an item.

import { find } from "../dom.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import { learnNames, nameOf, sourceOnShow, words } from "../vocabulary.js";
import { Amounts } from "./amounts.js";
import { Groups } from "./groups.js";
import { columnsOf, showMeta } from "./meta.js";
import { readRequires, showRequires } from "./requires.js";
import { showWhy } from "./why.js";
import { WriteForm, announce } from "./write.js";

/** @import { Knapsack } from "../api/knapsack.js" */
/** @import { Fields, Item } from "../api/types.js" */

const editor = new WriteForm("#item-form");
const deleter = new WriteForm("#delete-form");
const uses = new Amounts(editor.part("#item-uses"), "limit");

/** @type {Groups | undefined} */
let groups;

/** @returns {Fields} With the amounts as they were typed. */
function entered() {
  return {
    weight: editor.text("weight"),
    value: editor.text("value"),
    pinned: editor.field("pinned").checked,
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

/**
 * @param {Knapsack} knapsack
 * @param {Partial<Item>} item
 */
async function showExtras(knapsack, item) {
  const { meta = "", requires = [] } = item;
  const { rules, liveNames } = await Groups.read(knapsack, columnsOf(meta));
  editor.field("id").readOnly = item.id !== undefined;
  uses.show(Object.entries(item.uses ?? {}));
  groups = new Groups(uses, item, rules, liveNames);
  showMeta(meta, (column, cell) =>
    groups?.followCell(column, cell, editor.text("weight")),
  );
  showRequires(requires);
  const hasAny = Boolean(
    item.uses ?? item.requires ?? item.eviction_cost ?? item.expires_at,
  );
  editor.part("details").toggleAttribute("open", hasAny);
}

async function openNewItem() {
  const knapsack = current();
  await showExtras(knapsack, {});
  editor.openWrite(
    { title: "Add an item", action: "Add" },
    {},
    async (terms) => {
      const id = editor.field("id").value || undefined;
      return knapsack.add({ id, ...(await editedSince(blank)) }, terms);
    },
  );
  showWhy(knapsack);
  const blank = entered();
  if (sourceOnShow()) groups?.countNew();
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
    await showExtras(knapsack, item);
    const { weight, value, pinned, meta = "", eviction_cost = "" } = item;
    const ttl = item.expires_at ? secondsUntil(item.expires_at) : "";
    const texts = {
      title: nameOf(id) === id ? "Item" : nameOf(id),
      action: "Save",
    };
    editor.openWrite(
      texts,
      { id, weight, value, pinned, meta, eviction_cost, ttl },
      async (terms) => {
        const edits = await editedSince(opened);
        // A write that is sent again would take itself for somebody else's.
        if (terms.dryRun || terms.key !== sentKey) {
          const seen = item;
          item = await knapsack.item(id);
          refuseIfChanged(seen, item, edits);
        }
        sentKey = terms.key;
        return knapsack.patch(id, edits, terms);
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
 */
function refuseIfChanged(seen, live, edits) {
  const names = /** @type {(keyof Item)[]} */ (Object.keys(edits));
  if (
    names.some(
      (name) => JSON.stringify(live[name]) !== JSON.stringify(seen[name]),
    )
  ) {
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
editor
  .field("weight")
  .addEventListener("input", () => groups?.followCost(editor.text("weight")));
find("#add").addEventListener("click", () => attempt(openNewItem));
