// The latest diffs.

import { Rows, button, find, html } from "../dom.js";
import { openItem } from "../forms/item.js";
import { named } from "../vocabulary.js";
import { chips, describe } from "./diff.js";

/** @import { Diff } from "./diff.js" */

const SHOWN = 13;

const rows = new Rows(find("#changes ol"), createRow);

/** @param {Diff[]} history */
export function showChanges(history) {
  rows.show(history.slice(-SHOWN).reverse());
}

/** @param {Diff} diff */
function createRow(diff) {
  const subject = html("b", { class: "id" });
  return html(
    "li",
    {},
    html(
      "p",
      {},
      html("span", { class: "revision" }, `#${diff.revision}`),
      diff.id ? named(subject, diff.id) : subject,
      html("span", { class: diff.evictions ? "hurt" : "" }, describe(diff)),
    ),
    chips(diff, (id) =>
      named(
        button("", {}, () => openItem(id)),
        id,
      ),
    ),
  );
}
