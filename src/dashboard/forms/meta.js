// An item's `meta` in its form: a field for each of a file's extra columns, or
// else JSON.

import { membersOf } from "../api/json.js";
import { find, html } from "../dom.js";
import { sourceOnShow } from "../vocabulary.js";

const json = find("#item-form [name=meta]", HTMLTextAreaElement);
const fields = find("#item-columns");

/**
 * The columns to give a field: those of the item, and those that it left empty.
 * @param {string} meta
 */
export function columnsOf(meta) {
  const members = membersOf(meta);
  const areTexts = members.every(([, source]) => source.startsWith('"'));
  const keys = new Set(members.map(([key]) => key));
  const isRow = meta === "" || (members.length > 0 && areTexts);
  if (!isRow || keys.size < members.length) return [];
  return [...new Set([...(sourceOnShow()?.others ?? []), ...keys])];
}

/**
 * @param {string} meta
 * @param {(column: string, cell: string) => void} onEdit
 */
export function showMeta(meta, onEdit) {
  const members = new Map(membersOf(meta));
  const labels = columnsOf(meta).map((column) => {
    const text = JSON.parse(members.get(column) ?? '""');
    // An input would drop the line breaks that a cell has.
    const field = /** @type {HTMLInputElement} */ (
      /[\r\n]/.test(text)
        ? html("textarea", {}, text)
        : html("input", { value: text })
    );
    field.addEventListener("input", () => {
      members.set(column, JSON.stringify(field.value));
      const pairs = Array.from(
        members,
        ([key, source]) => `${JSON.stringify(key)}:${source}`,
      );
      json.value = `{${pairs.join()}}`;
      onEdit(column, field.value);
    });
    return html("label", {}, column, field);
  });
  fields.replaceChildren(...labels);
  fields.hidden = labels.length === 0;
  find("#item-json").hidden = labels.length > 0;
}
