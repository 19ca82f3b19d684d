// An item's `meta` in its form: a field for each of the list's columns, or else
// JSON.

import { isJson, membersOf, textOf } from "../api/json.js";
import { find, html } from "../dom.js";
import { isField, metaColumns } from "../vocabulary.js";

/** @type {Map<string, {field: HTMLInputElement, shown: string}>} */
let cells = new Map();

/**
 * The columns to give a field: the list's, and any more that the item has.
 * @param {string} meta
 */
function columnsOf(meta) {
  const members = membersOf(meta);
  const keys = new Set(members.map(([key]) => key));
  const isObject = meta === "" || meta.startsWith("{");
  const areTexts = members.every(([, json]) => json.startsWith('"'));
  const ofList = metaColumns();
  if (!isObject || keys.size < members.length) return [];
  if (ofList.length === 0 && !areTexts) return [];
  return [...new Set([...ofList, ...[...keys].filter((key) => !isField(key))])];
}

/** @param {string} meta */
export function showMeta(meta) {
  const members = new Map(membersOf(meta));
  cells = new Map();
  const labels = columnsOf(meta).map((column) => {
    const text = textOf(members.get(column) ?? '""');
    // An input would drop the line breaks that a cell has.
    const field = /** @type {HTMLInputElement} */ (
      /[\r\n]/.test(text)
        ? html("textarea", {}, text)
        : html("input", { value: text })
    );
    cells.set(column, { field, shown: field.value });
    return html("label", {}, column, field);
  });
  find("#item-columns").replaceChildren(...labels);
  find("#item-columns").hidden = labels.length === 0;
  find("#item-json").hidden = labels.length > 0;
}

/** The text of each cell that the user has changed, by column. */
export function editedCells() {
  const edited = [...cells].filter(
    ([, { field, shown }]) => field.value !== shown,
  );
  return new Map(edited.map(([column, { field }]) => [column, field.value]));
}

/**
 * Sets some cells, and leaves the others as they were written.
 * @param {string | undefined} meta
 * @param {Map<string, string>} texts
 */
export function withCells(meta, texts) {
  const members = new Map(membersOf(meta));
  for (const [column, text] of texts) {
    const wasText = members.get(column)?.startsWith('"') ?? true;
    const json = !wasText && isJson(text) ? text : JSON.stringify(text);
    if (text === "") members.delete(column);
    else members.set(column, json);
  }
  const pairs = Array.from(
    members,
    ([key, json]) => `${JSON.stringify(key)}:${json}`,
  );
  return `{${pairs.join()}}`;
}
