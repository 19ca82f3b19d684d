// A plan as a table: what is funded, and what lost.

import { difference, total } from "../api/amount.js";
import { html } from "../dom.js";
import { count, inFull, sentence } from "../words.js";

/** @import { Amount, Columns, Plan, PlanRow } from "../api/types.js" */

/** The page reads so many of a file's rows. The download has them all. */
export const ROWS_SHOWN = 500;

/**
 * The funded lines add up to the total, since one stands for those not shown.
 * @param {Plan} plan
 * @param {Columns} columns
 */
export function planTable(
  { rows, absent = [], items, solution, note = "" },
  columns,
) {
  const shown = [
    ...new Map([...absent, ...rows].map((row) => [row.id, row])).values(),
  ];
  const funded = shown.filter((row) => row.funded);
  const others = shown.filter((row) => !row.funded);
  /** @param {"weight" | "value"} field */
  const rest = (field) =>
    difference(solution[field], total(funded.map((row) => row[field])));
  /** @type {(title: string, size: number, own: PlanRow[], amounts: Amount[]) => HTMLElement} */
  const part = (title, size, own, amounts) => {
    const heading = html(
      "tr",
      {},
      html("th", {}, `${title} (${count(size)})`),
      html("th", { class: "amount" }, columns.weight ?? "Cost"),
      html("th", { class: "amount" }, columns.value ?? "Value"),
    );
    const lines = own.map(lineOf);
    if (size > own.length) {
      lines.push(
        line([`${count(size - own.length)} more, in the download`], amounts),
      );
    }
    return html("tbody", { "data-part": title }, heading, ...lines);
  };
  const parts = [];
  if (solution.count > 0) {
    const sum = line(
      [html("b", {}, "Total")],
      [solution.weight, solution.value],
    );
    parts.push(
      part("Funded", solution.count, funded, [rest("weight"), rest("value")]),
      html("tbody", { class: "total" }, sum),
    );
  }
  if (items > solution.count)
    parts.push(part("Not funded", items - solution.count, others, []));
  return [html("table", {}, ...parts), html("small", {}, note)];
}

/** @param {PlanRow} row */
function lineOf({ id, name, weight, value, why }) {
  const remark = why === "chosen" ? "" : why;
  const title = [
    html("span", { class: "id" }, name),
    html("small", { class: "code" }, name === id ? "" : id),
    html("small", { class: "why" }, remark && sentence(remark)),
  ];
  return line(title, [weight, value]);
}

/**
 * @param {(Node | string)[]} title
 * @param {Amount[]} amounts
 */
function line(title, amounts) {
  const cells = amounts.map((amount) =>
    html("td", { class: "amount" }, inFull(amount)),
  );
  return html("tr", {}, html("th", { scope: "row" }, ...title), ...cells);
}
