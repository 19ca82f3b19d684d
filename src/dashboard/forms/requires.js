// The ids that an item requires, as a list to edit.

import { find, html } from "../dom.js";
import { idOf, knownNames, nameOf } from "../vocabulary.js";
import { removable } from "./amounts.js";

const SUGGESTED = 1000;

const root = find("#item-requires");
const list = find("ul", HTMLElement, root);

/** @param {string[]} ids */
export function showRequires(ids) {
  list.replaceChildren(...ids.map(rowOf));
  const suggestions = [...knownNames()]
    .slice(0, SUGGESTED)
    .map(([id, name]) => new Option(name, id));
  find("datalist", HTMLElement, root).replaceChildren(...suggestions);
}

export function readRequires() {
  const inputs = [...list.querySelectorAll("input")];
  return inputs.filter(({ value }) => value).map(({ value }) => idOf(value));
}

/** @param {string} id */
function rowOf(id) {
  const input = /** @type {HTMLInputElement} */ (
    html("input", {
      value: id,
      list: "item-names",
      "aria-label": "Required item",
      placeholder: "Its id or name",
      autocapitalize: "off",
    })
  );
  const name = html("small");
  const showName = () => {
    const known = nameOf(input.value);
    name.textContent = known === input.value ? "" : known;
  };
  input.addEventListener("input", showName);
  showName();
  return removable([input, name]);
}

find(".add", HTMLElement, root).addEventListener("click", () => {
  const row = rowOf("");
  list.append(row);
  find("input", HTMLElement, row).focus();
});
