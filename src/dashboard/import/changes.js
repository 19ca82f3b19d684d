// What an import would do to the items, in groups.

import { html } from "../dom.js";
import { IDS_PREVIEWED, chips, few, without } from "../panels/diff.js";
import { nameOf } from "../vocabulary.js";
import { count, inFull, sentence } from "../words.js";

/** @import { Change, ChangedCell, Columns, Plan, Tally } from "../api/types.js" */

/** @typedef {"in" | "out" | "changed"} Kind */
/** @typedef {{name: string, detail: string}} Detail */

/**
 * @param {ChangedCell} cell
 * @param {Columns} columns
 */
function changeOf(cell, { weight, value }) {
  const isAmount = [weight, value].includes(cell.column);
  /** @param {string} text */
  const shown = (text) => (isAmount ? inFull(text) : text || "empty");
  return `${cell.column}: ${shown(cell.old)} → ${shown(cell.new)}`;
}

/**
 * @param {Change} change Of a dry run that lists its ids.
 * @param {boolean} isFirst Then only the groups that have items are told.
 */
export function changeGroups(change, isFirst) {
  const { ids, columns } = /** @type {Required<Tally>} */ (change.import);
  const { added, changed, deleted } = ids;
  const plan = /** @type {Plan} */ (change.plan);
  const names = new Map(plan.rows.map(({ id, name }) => [id, name]));
  /** @param {string} id */
  const chip = (id) => html("span", {}, names.get(id) ?? nameOf(id));
  const differences = (plan.changed ?? []).map(({ name, cells }) => ({
    name,
    detail: cells.map((cell) => changeOf(cell, columns)).join("; "),
  }));
  const reasons = (plan.evicted ?? []).map(({ name, why }) => ({
    name,
    detail: sentence(why),
  }));
  /** @type {[string, string, Kind, string[], Detail[]?][]} */
  const groups = [
    ["Added", "new to the list", "changed", added],
    ["Changed", "different in the file", "changed", changed, differences],
    ["Deleted", "not in the file", "out", deleted],
    [
      "Evicted",
      "still listed, no longer funded",
      "out",
      without(change.removed, deleted),
      reasons,
    ],
    ["Newly funded", "granted by this import", "in", change.added],
  ];
  const told = groups.filter(([, , , ids]) => !isFirst || ids.length > 0);
  return told.map(([title, meaning, kind, ids, details]) =>
    html(
      "li",
      { "data-group": title, class: ids.length > 0 ? kind : "none" },
      html(
        "p",
        {},
        html("b", {}, `${count(ids.length)} ${title.toLowerCase()}`),
        html("small", {}, meaning),
      ),
      details
        ? detailList(details, ids.length, kind)
        : chips({ [kind]: few(ids, IDS_PREVIEWED) }, chip),
    ),
  );
}

/**
 * Items with something to say of each.
 * @param {Detail[]} details
 * @param {number} size How many there are, shown or not.
 * @param {Kind} kind
 */
export function detailList(details, size, kind) {
  const lines = details.map(({ name, detail }) =>
    html(
      "p",
      {},
      html("span", { class: `chip id ${kind}` }, name),
      " ",
      detail,
    ),
  );
  const more =
    size > details.length ? `and ${count(size - details.length)} more` : "";
  return html(
    "div",
    { class: "chips details" },
    ...lines,
    html("small", {}, more),
  );
}
