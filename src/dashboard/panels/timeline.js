// The recent revisions: what each changed, and what the selection was worth.

import { Chart, line } from "../charts/chart.js";
import { between, fromZero } from "../charts/scale.js";
import { svg } from "../dom.js";
import { words } from "../vocabulary.js";
import { describe } from "./diff.js";

/** @import { Axis, Figure } from "../charts/chart.js" */
/** @import { Diff } from "./diff.js" */

const FEWEST_SLOTS = 20;

const recourseChart = new Chart("#recourse-chart");
const valueChart = new Chart("#value-chart");

/** @param {Diff[]} history */
export function showTimeline(history) {
  const [oldest] = history;
  if (!oldest) {
    recourseChart.show(undefined);
    valueChart.show(undefined);
    return;
  }
  const start = oldest.revision - 0.5;
  const end = start + Math.max(history.length, FEWEST_SLOTS);
  const x = { title: "revision", scale: between(start, end, 1), label: String };
  recourseChart.show(recourseFigure(history, x));
  valueChart.show(valueFigure(history, x));
}

/**
 * @param {Diff[]} history
 * @param {Axis} axis
 * @returns {Figure}
 */
function recourseFigure(history, axis) {
  const heights = history.map((diff) => diff.recourse);
  return {
    x: axis,
    y: { title: "items in or out", scale: fromZero(heights, 1) },
    marks(x, y) {
      /** @type {(diff: Diff, series: "recourse" | "evictions") => Element} */
      const bar = (diff, series) =>
        svg("rect", {
          class: series,
          x: x(diff.revision - 0.38),
          width: x(0.76) - x(0),
          y: y(diff[series]),
          height: y(0) - y(diff[series]),
        });
      return history.map((diff) => {
        const title = svg("title", {}, `#${diff.revision}: ${describe(diff)}`);
        return svg(
          "g",
          {},
          title,
          bar(diff, "recourse"),
          bar(diff, "evictions"),
        );
      });
    },
  };
}

/**
 * @param {Diff[]} history
 * @param {Axis} axis
 * @returns {Figure}
 */
function valueFigure(history, axis) {
  const points = history.map(({ revision, solution }) => ({
    revision,
    value: Number(solution.value),
    bound: Number(solution.upper_bound),
  }));
  const low = Math.min(...points.map((point) => point.value));
  const high = Math.max(...points.map((point) => point.bound));
  return {
    x: axis,
    y: {
      title: words().value.toLowerCase(),
      scale: between(low * 0.98, high * 1.02 || 1),
    },
    marks: (x, y) =>
      /** @type {const} */ (["bound", "value"]).map((series) =>
        line(
          series,
          points.map((point) => [x(point.revision), y(point[series])]),
        ),
      ),
  };
}
