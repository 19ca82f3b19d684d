// An item's `meta` in its form: a field for each of a file's extra columns, or
// else JSON.

import { membersOf } from "../api/json.js";
import { find, html } from "../dom.js";

/** @import { Item } from "../api/types.js" */

const json = find("#item-form [name=meta]", HTMLTextAreaElement);
const columns = find("#item-columns");

/** @param {string} meta */
export function showMeta(meta) {
  const members = membersOf(meta);
  const areTexts = members.every(([, source]) => source.startsWith('"'));
  const fields = (areTexts ? members : []).map((member) => {
    const [key, source] = member;
    // An input would drop the line breaks of a cell.
    const field = /** @type {HTMLTextAreaElement} */ (
      html("textarea", { rows: 1 }, JSON.parse(source))
    );
    field.addEventListener("input", () => {
      member[1] = JSON.stringify(field.value);
      json.value = `{${members.map(([key, source]) => `${JSON.stringify(key)}:${source}`)}}`;
    });
    return html("label", {}, key, field);
  });
  columns.replaceChildren(...fields);
  columns.hidden = fields.length === 0;
  find("#item-json").hidden = fields.length > 0;
}

/**
 * The uses that repeat a column, as `District/North` does for a file that was
 * imported with a limit for each district.
 * @param {Partial<Item>} item
 */
export function groupsOf({ meta, uses }) {
  const cells = membersOf(meta).map(([key, json]) => `${key}/${textOf(json)}`);
  return new Map(membersOf(uses).filter(([name]) => cells.includes(name)));
}

/** @param {string} json */
export const textOf = (json) =>
  json.startsWith('"') ? JSON.parse(json) : json;
