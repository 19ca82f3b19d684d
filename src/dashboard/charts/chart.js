// An SVG chart that fills its box: the axes, and the marks of a caller.

import { find, svg } from "../dom.js";
import { brief } from "../words.js";

/** @import { Scale } from "./scale.js" */

/**
 * @typedef {object} Axis
 * @property {string} title
 * @property {Scale} scale
 * @property {(tick: number) => string} [label]
 */

/** @typedef {(value: number) => number} ToPixels */

/**
 * @typedef {object} Figure
 * @property {Axis} x
 * @property {Axis} y
 * @property {(x: ToPixels, y: ToPixels) => Element[]} marks
 */

const MARGIN = { top: 26, right: 16, bottom: 36, left: 46 };

export class Chart {
  #box;
  /** @type {Figure | undefined} */
  #figure;

  /** @param {string} selector */
  constructor(selector) {
    this.#box = find(selector);
    new ResizeObserver(() => this.#draw()).observe(this.#box);
  }

  /** @param {Figure | undefined} figure */
  show(figure) {
    this.#figure = figure;
    this.#draw();
  }

  #draw() {
    const { clientWidth: width, clientHeight: height } = this.#box;
    const figure =
      width > MARGIN.left + MARGIN.right ? this.#figure : undefined;
    this.#box.replaceChildren(...(figure ? [plot(figure, width, height)] : []));
  }
}

/**
 * @param {Figure} figure
 * @param {number} width
 * @param {number} height
 */
function plot({ x, y, marks }, width, height) {
  const { top, left } = MARGIN;
  const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
  /** @type {ToPixels} */
  const toX = (value) => left + x.scale.share(value) * (right - left);
  /** @type {ToPixels} */
  const toY = (value) => bottom - y.scale.share(value) * (bottom - top);
  return svg(
    "svg",
    { width, height },
    ...y.scale.ticks.flatMap((tick) => [
      svg("path", { class: "grid", d: `M${left} ${toY(tick)}H${right}` }),
      text(labelOf(y, tick), left - 8, toY(tick) + 4, "end"),
    ]),
    ...x.scale.ticks.map((tick) =>
      text(labelOf(x, tick), toX(tick), bottom + 17, "middle"),
    ),
    text(titleOf(y), 0, 11, "start"),
    text(titleOf(x), width, height - 3, "end"),
    ...marks(toX, toY),
  );
}

/** @type {(axis: Axis, tick: number) => string} */
const labelOf = ({ label = brief }, tick) => label(tick);

/** @param {Axis} axis */
const titleOf = ({ title, scale }) => (scale.isLog ? `${title} (log)` : title);

/** @type {(words: string, x: number, y: number, anchor: string) => Element} */
const text = (words, x, y, anchor) =>
  svg("text", { x, y, "text-anchor": anchor }, words);

/**
 * @param {string} series Its class.
 * @param {[number, number][]} points In pixels.
 */
export function line(series, points) {
  // The closing `h0` makes a single point show as a dot.
  return svg("path", { class: `line ${series}`, d: `M${points.join("L")}h0` });
}
