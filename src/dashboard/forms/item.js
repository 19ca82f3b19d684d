// Adding, reading, editing, pinning and deleting an item.

import { encodeItem } from "../api/json.js";
import { find } from "../dom.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import { REASONS } from "../words.js";
import { WriteForm, announce } from "./write.js";

const editor = new WriteForm("#item-form");
const deleter = new WriteForm("#delete-form");

/** @param {string} id */
function entered(id) {
  return {
    id,
    weight: editor.text("weight"),
    value: editor.text("value"),
    pinned: editor.field("pinned").checked,
    meta: editor.text("meta"),
  };
}

function openNewItem() {
  const knapsack = current();
  editor.field("id").readOnly = false;
  editor.openWrite(
    { title: "Add an item", action: "Add", why: "" },
    {},
    (terms) => knapsack.add(entered(editor.field("id").value), terms),
  );
}

/** @param {string} id */
export function openItem(id) {
  const knapsack = current();
  attempt(async () => {
    let item = await knapsack.item(id);
    const { weight, value, pinned = false, meta = "" } = item;
    const { label, why } = REASONS[item.reason];
    const texts = { title: "Item", action: "Save", why: `${label}. ${why}` };
    editor.field("id").readOnly = true;
    editor.openWrite(
      texts,
      { id, weight, value, pinned, meta },
      async (terms) => {
        const [edited, seen] = [entered(id), item];
        item = await knapsack.item(id);
        if (encodeItem(item) === encodeItem(seen))
          return knapsack.put(edited, terms);
        throw new Error(
          "Somebody else has changed this item since you opened it. " +
            "Cancel to see their version, or save again to replace it.",
        );
      },
    );
  });
}

/**
 * @param {string} id
 * @param {boolean} pinned
 */
export function setPinned(id, pinned) {
  const knapsack = current();
  attempt(async () => {
    // A put replaces the whole item, and the table's copy may be seconds old.
    const item = await knapsack.item(id);
    announce((await knapsack.put({ ...item, pinned }, {})).change);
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
find("#add").addEventListener("click", openNewItem);
