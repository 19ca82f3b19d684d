// Rules as rows to edit, in an import and in Settings.

import { find, html, offer, option } from "../dom.js";
import { removable } from "../forms/amounts.js";
import { KINDS, isSame, subjectOf } from "./rule.js";

/** @import { Rule } from "./rule.js" */

export class RuleList {
  #list;
  /** @type {string[]} */
  #columns = [];

  /**
   * @param {HTMLElement} root
   * @param {() => string | undefined} [likelyColumn] For a new rule.
   */
  constructor(root, likelyColumn) {
    this.#list = find("ul", HTMLElement, root);
    this.#list.addEventListener("input", ({ target }) => {
      if (target instanceof HTMLSelectElement) this.#followChoice(target);
      this.#adjust();
    });
    find(".add", HTMLElement, root).addEventListener("click", () => {
      const column = likelyColumn?.() ?? this.#columns[0] ?? "";
      const row = this.#add({ kind: "per", column, group: "", amount: "" });
      this.#list.dispatchEvent(new Event("input", { bubbles: true }));
      find("select", HTMLElement, row).focus();
    });
  }

  /**
   * @param {Rule[]} rules
   * @param {string[]} columns
   */
  show(rules, columns) {
    this.#columns = columns;
    this.#list.replaceChildren();
    for (const rule of rules) this.#add(rule);
    this.#adjust();
  }

  /** @returns {Rule[]} As they stand, unchecked. */
  entered() {
    return this.#rows().map(({ kind, column, group, amount }) => {
      const isCount = ["rows", "all"].includes(KINDS[kind].adds);
      const typed = isCount
        ? amount.value.replace(/[\s,]/g, "")
        : amount.value.trim();
      return {
        kind,
        column: column.hidden
          ? ""
          : column.value || (column.dataset.gone ?? ""),
        group: group.hidden ? "" : group.value.trim(),
        amount: amount.hidden ? "1" : typed,
      };
    });
  }

  read() {
    const rules = this.entered();
    const titles = rules.map(titleOf);
    const twice = titles.find((title, at) =>
      titles.slice(0, at).some((other) => isSame(title, other)),
    );
    if (twice) throw new Error(`The rule “${twice}” is given twice.`);
    return rules;
  }

  /** @param {Rule} rule */
  #add({ kind, column, group, amount }) {
    const options = Object.entries(KINDS).map(([name, { label }]) =>
      option(label, name, name === kind),
    );
    const row = removable([
      html(
        "select",
        { class: "kind", "aria-label": "Kind of limit" },
        ...options,
      ),
      html("select", { class: "column", "aria-label": "Column" }),
      html("input", {
        class: "group",
        value: group,
        "aria-label": "Only this group",
        placeholder: "Every group",
      }),
      html("input", { class: "amount", value: amount, "aria-label": "Amount" }),
    ]);
    const columns = find(".column", HTMLSelectElement, row);
    // A column in other capitals is the same one, and its limits keep their names.
    const spelt = this.#columns.map((name) =>
      isSame(name, column) ? column : name,
    );
    offer(columns, spelt, column, "Choose a column");
    if (column && !spelt.includes(column)) {
      columns.dataset.gone = column;
      columns.append(new Option("None: the items keep theirs", column));
      const question = `This file has no column “${column}”. Which one takes its place?`;
      row.prepend(html("p", { class: "gone hurt" }, question));
    }
    this.#list.append(row);
    return row;
  }

  /**
   * One answer does for all the rules of a column that is gone.
   * @param {HTMLSelectElement} answered
   */
  #followChoice({ dataset: { gone }, value }) {
    for (const { column } of this.#rows()) {
      if (gone && column.dataset.gone === gone) column.value = value;
    }
  }

  #rows() {
    return Array.from(this.#list.children, (row) => ({
      kind: /** @type {Rule["kind"]} */ (
        find(".kind", HTMLSelectElement, row).value
      ),
      column: find(".column", HTMLSelectElement, row),
      group: find(".group", HTMLInputElement, row),
      amount: find(".amount", HTMLInputElement, row),
    }));
  }

  /** Shows the fields that each rule takes. */
  #adjust() {
    for (const { kind, column, group, amount } of this.#rows()) {
      const { adds } = KINDS[kind];
      column.hidden = adds === "all";
      column.required = !column.hidden;
      group.hidden = !["cost", "rows"].includes(adds) || kind === "one_of";
      amount.hidden = kind === "one_of";
      amount.required = !amount.hidden;
      amount.placeholder = adds === "cost" ? "40k or 25%" : "Amount";
      // Without its column, an import can only leave a rule as it is.
      group.disabled = amount.disabled = column.value === column.dataset.gone;
    }
  }
}

/**
 * A rule in words, without its amount.
 * @param {Rule} rule
 */
export function titleOf(rule) {
  const { label } = KINDS[rule.kind];
  return `${rule.group ? label.replace(" each", "") : label} ${subjectOf(rule)}`.trim();
}
