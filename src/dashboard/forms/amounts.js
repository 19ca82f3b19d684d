// A list of names and amounts to edit: a knapsack's limits or minimums, or an
// item's uses.

import { button, find, html, setTexts } from "../dom.js";
import { count } from "../words.js";

/** @import { Amount } from "../api/types.js" */

/** @typedef {{name: string, amount: string}} Entry */

// There can be a million. Past this many, the rest are reached by name.
const SHOWN = 10;

export class Amounts {
  #root;
  #search;
  /** @type {Set<Entry>} */
  #entries = new Set();

  /**
   * @param {HTMLElement} root
   * @param {"limit" | "minimum"} noun
   */
  constructor(root, noun) {
    this.#root = root;
    root.append(
      find("#amounts-fields", HTMLTemplateElement).content.cloneNode(true),
    );
    this.#search = find("[type=search]", HTMLInputElement, root);
    this.#search.ariaLabel = this.#search.placeholder = `Find a ${noun}`;
    this.#search.addEventListener("input", () => this.#render());
    setTexts(root, { add: `Add a ${noun}` });
    find(".add", HTMLElement, root).addEventListener("click", () =>
      this.#add(),
    );
  }

  /** @param {Iterable<[string, Amount]>} amounts */
  show(amounts) {
    this.#entries = new Set(
      Array.from(amounts, ([name, amount]) => ({
        name,
        amount: String(amount),
      })),
    );
    this.#search.value = "";
    this.#search.hidden = this.#entries.size <= SHOWN;
    this.#render();
  }

  /** All of them, on show or not. */
  read() {
    /** @type {Map<string, string>} */
    const amounts = new Map();
    for (const { name, amount } of this.#entries) {
      if (amounts.has(name)) throw new Error(`“${name}” is given twice.`);
      if (name || amount) amounts.set(name, amount.trim());
    }
    return amounts;
  }

  #render() {
    const wanted = this.#search.value.toLowerCase();
    const found = [...this.#entries].filter(({ name }) =>
      name.toLowerCase().includes(wanted),
    );
    const rows = found.slice(0, SHOWN).map((entry) => this.#row(entry));
    find("ul", HTMLElement, this.#root).replaceChildren(...rows);
    const more = found.length - rows.length;
    setTexts(this.#root, { more: more > 0 ? `and ${count(more)} more` : "" });
  }

  #add() {
    const entry = { name: "", amount: "" };
    const row = this.#row(entry);
    this.#entries.add(entry);
    find("ul", HTMLElement, this.#root).append(row);
    find("input", HTMLElement, row).focus();
  }

  /** @param {Entry} entry */
  #row(entry) {
    /** @type {(key: keyof Entry, label: string) => HTMLElement} */
    const field = (key, label) => {
      const attributes = {
        class: key,
        value: entry[key],
        "aria-label": label,
        placeholder: label,
        autocapitalize: "off",
      };
      const input = /** @type {HTMLInputElement} */ (html("input", attributes));
      input.addEventListener("input", () => (entry[key] = input.value));
      return input;
    };
    return removable([field("name", "Name"), field("amount", "Amount")], () =>
      this.#entries.delete(entry),
    );
  }
}

/**
 * A row of fields with a button that removes it, which the form sees as an edit.
 * @param {HTMLElement[]} fields
 * @param {() => void} [onRemove]
 */
export function removable(fields, onRemove) {
  const remove = () => {
    const list = row.parentElement;
    row.remove();
    onRemove?.();
    list?.dispatchEvent(new Event("input", { bubbles: true }));
    list
      ?.closest(".amounts")
      ?.querySelector(/** @type {"button"} */ (".add"))
      ?.focus();
  };
  const row = html(
    "li",
    {},
    ...fields,
    button("×", { class: "remove", "aria-label": "Remove" }, remove),
  );
  return row;
}
