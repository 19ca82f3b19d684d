// Adding, reading, editing, pinning and deleting an item.

import { membersOf } from "../api/json.js";
import { find } from "../dom.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import { REASONS, expiryOf, whyOf } from "../words.js";
import { Amounts } from "./amounts.js";
import { groupsOf, showMeta } from "./meta.js";
import { WriteForm, announce } from "./write.js";

/** @import { Fields, Item } from "../api/types.js" */

const editor = new WriteForm("#item-form");
const deleter = new WriteForm("#delete-form");
const uses = new Amounts(editor.part(".amounts"));

/**
 * The item's budgets by group, which must follow its weight or be overspent
 * unseen.
 * @type {string[]}
 */
let budgets = [];

/** @returns {Fields} */
function entered() {
  return {
    weight: editor.text("weight"),
    value: editor.text("value"),
    pinned: editor.field("pinned").checked,
    meta: editor.text("meta") || null,
    uses: Object.fromEntries(uses.read()),
    eviction_cost: editor.text("eviction_cost") || null,
    ttl: editor.text("ttl") ? Number(editor.text("ttl")) : null,
  };
}

/**
 * @param {Fields} before
 * @returns {Fields} Only those that the user has changed since.
 */
function editedSince(before) {
  const texts = new Map(
    Object.entries(before).map(([name, value]) => [
      name,
      JSON.stringify(value),
    ]),
  );
  const edits = Object.entries(entered()).filter(
    ([name, value]) => JSON.stringify(value) !== texts.get(name),
  );
  return Object.fromEntries(edits);
}

/** @param {Partial<Item>} item */
function showExtras(item) {
  editor.field("id").readOnly = item.id !== undefined;
  showMeta(item.meta ?? "");
  uses.show(membersOf(item.uses));
  const groups = [...groupsOf(item)];
  // A use of 1 counts items, whatever they weigh.
  budgets = groups
    .filter(([, used]) => used === item.weight && used !== "1")
    .map(([name]) => name);
  editor.part("#item-groups").hidden = groups.length === 0;
  const hasAny = Boolean(item.uses ?? item.eviction_cost ?? item.expires_at);
  editor.part("details").toggleAttribute("open", hasAny);
}

function openNewItem() {
  const knapsack = current();
  showExtras({});
  editor.openWrite(
    { title: "Add an item", action: "Add", why: "", expiry: "" },
    {},
    (terms) => {
      const id = editor.field("id").value || undefined;
      return knapsack.add({ id, ...editedSince(blank) }, terms);
    },
  );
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
    const { weight, value, pinned, meta = "", eviction_cost = "" } = item;
    const ttl = item.expires_at ? secondsUntil(item.expires_at) : "";
    const why = `${REASONS[item.reason].label}. ${whyOf(item)}`;
    showExtras(item);
    editor.openWrite(
      { title: "Item", action: "Save", why, expiry: expiryOf(item) },
      { id, weight, value, pinned, meta, eviction_cost, ttl },
      async (terms) => {
        const [edits, seen] = [editedSince(opened), item];
        item = await knapsack.item(id);
        const names = /** @type {(keyof Item)[]} */ (Object.keys(edits));
        if (names.every((name) => item[name] === seen[name]))
          return knapsack.patch(id, edits, terms);
        throw new Error(
          "Somebody else has changed this item since you opened it. " +
            "Cancel to see their version, or save again to overrule it.",
        );
      },
    );
    const opened = entered();
  });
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
  deleter.openWrite({ id, action: "Delete" }, {}, (terms) =>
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
  .addEventListener("input", () => uses.set(budgets, editor.text("weight")));
find("#add").addEventListener("click", openNewItem);
