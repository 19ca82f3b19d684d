// Value against weight, for all the items or a sample of them.

import { Chart } from "../charts/chart.js";
import { fromZero } from "../charts/scale.js";
import { find, setTexts, svg } from "../dom.js";
import { openItem } from "../forms/item.js";
import { current } from "../place.js";
import { learnNames, nameOf, words } from "../vocabulary.js";
import { count, inFull, statusOf } from "../words.js";

/** @import { Figure } from "../charts/chart.js" */
/** @import { Item } from "../api/types.js" */

// The two sides are sampled apart, or a small selection would not show.
const SAMPLE = 500;

const panel = find("#scatter");
const chart = new Chart("#scatter .chart");

export async function loadScatter() {
  const knapsack = current();
  // If one request can hold them all, they are all of one revision.
  const { stats } = await knapsack.overview();
  const isWhole = stats.items <= 2 * SAMPLE;
  const queries = isWhole
    ? [{ sample: 2 * SAMPLE }]
    : [false, true].map((selected) => ({ sample: SAMPLE, selected }));
  const pages = await Promise.all(
    queries.map((query) => knapsack.items(query)),
  );
  if (knapsack !== current()) return;
  const items = pages.flatMap((page) => page.items);
  learnNames(items);
  const sampling = `A sample of ${count(items.length)}. The two sides are sampled separately.`;
  showScatter(items, isWhole ? "" : sampling);
}

/**
 * @param {Item[]} items
 * @param {string} sampling
 */
export function showScatter(items, sampling) {
  setTexts(panel, { sampling });
  chart.show(items.length > 0 ? figure(items) : undefined);
}

/**
 * @param {Item[]} items
 * @returns {Figure}
 */
function figure(items) {
  /** @param {"weight" | "value"} field */
  const axis = (field) => ({
    title: words()[field].toLowerCase(),
    scale: fromZero(items.map((item) => Number(item[field]))),
  });
  const r = items.length > 250 ? 2.8 : 5;
  return {
    x: axis("weight"),
    y: axis("value"),
    marks: (x, y) =>
      items.map((item) => {
        const { id, weight, value, selected, reason } = item;
        const [cx, cy] = [x(Number(weight)), y(Number(value))];
        const side = selected ? reason : "unselected";
        const amounts = `${words().weight} ${inFull(weight)}, ${words().value} ${inFull(value)}`;
        const title = `${nameOf(id)}\n${amounts}\n${statusOf(item)}`;
        const dot = svg(
          "circle",
          { class: side, cx, cy, r },
          svg("title", {}, title),
        );
        // A redraw between press and release would swallow a click.
        dot.addEventListener(
          "pointerup",
          ({ button }) => button === 0 && openItem(id),
        );
        return dot;
      }),
  };
}
