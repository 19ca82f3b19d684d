// One change, cut down to what can be shown.

import { html } from "../dom.js";
import { count, counted } from "../words.js";

/** @import { Change } from "../api/types.js" */

/** @typedef {Change & {entered: number, left: number}} Diff */

/**
 * Keeps the first few ids of a change, which can have millions.
 * @param {Change} change
 * @param {number} [most] On each side.
 * @returns {Diff}
 */
export function abridge(change, most = 6) {
  return {
    ...change,
    added: change.added.slice(0, most),
    removed: change.removed.slice(0, most),
    entered: change.added.length,
    left: change.removed.length,
  };
}

/** @param {Diff} diff */
export function describe({ entered, left, evictions }) {
  if (entered + left === 0) return "no change to the selection";
  const evicted = evictions > 0 ? ` (${counted(evictions, "eviction")})` : "";
  return `${count(entered)} in, ${count(left)} out${evicted}`;
}

/**
 * @param {Diff} diff
 * @param {(id: string) => HTMLElement} render
 */
export function chips(diff, render) {
  /** @type {(ids: string[], total: number, side: string) => HTMLElement[]} */
  const group = (ids, total, side) => {
    const shown = ids.map(render);
    for (const chip of shown) chip.classList.add("chip", "id", side);
    const more = `and ${count(total - ids.length)} more`;
    return total > ids.length ? [...shown, html("small", {}, more)] : shown;
  };
  return html(
    "div",
    { class: "chips" },
    ...group(diff.added, diff.entered, "in"),
    ...group(diff.removed, diff.left, "out"),
  );
}
