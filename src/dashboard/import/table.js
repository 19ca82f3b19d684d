// A plan as a table: what is funded, and what lost.

import { html } from "../dom.js";
import { count, counted, inFull, sentence } from "../words.js";

/** @import { Columns, Plan, PlanRow } from "../api/types.js" */

/** The page reads so many of a file's rows. The download has them all. */
export const ROWS_SHOWN = 500;

/**
 * @param {Plan} plan
 * @param {Columns} columns
 */
export function planTable({ rows, more, note }, columns) {
  /** @type {(title: string, isFunded: boolean) => HTMLElement[]} */
  const part = (title, isFunded) => {
    const own = rows.filter(({ funded }) => funded === isFunded);
    if (own.length === 0) return [];
    const heading = html(
      "tr",
      {},
      html("th", {}, `${title} (${count(own.length)})`),
      html("th", { class: "amount" }, columns.weight ?? "Cost"),
      html("th", { class: "amount" }, columns.value ?? "Value"),
    );
    const lines = own.map(lineOf);
    return [html("tbody", { "data-part": title }, heading, ...lines)];
  };
  const unseen = more
    ? `These are the first ${count(rows.length)} rows, and ${counted(more, "more row")} follow.`
    : "";
  return [
    html("table", {}, ...part("Funded", true), ...part("Not funded", false)),
    html("small", {}, [unseen, note].filter(Boolean).join(" ")),
  ];
}

/** @param {PlanRow} row */
function lineOf({ id, name, weight, value, why }) {
  const remark = why === "chosen" ? "" : why;
  return html(
    "tr",
    {},
    html(
      "th",
      { scope: "row" },
      html("span", { class: "id" }, name),
      html("small", { class: "code" }, name === id ? "" : id),
      html("small", { class: "why" }, remark && sentence(remark)),
    ),
    html("td", { class: "amount" }, inFull(weight)),
    html("td", { class: "amount" }, inFull(value)),
  );
}
