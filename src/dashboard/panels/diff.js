// One change, cut down to what can be shown.

import { html } from "../dom.js";
import { nameOf } from "../vocabulary.js";
import { count, counted } from "../words.js";

/** @import { Change } from "../api/types.js" */

/** @typedef {{ids: string[], total: number}} Few The first of some ids. */
/** @typedef {ReturnType<typeof abridge>} Diff */

export const IDS_PREVIEWED = 100;

/**
 * @param {string[]} ids
 * @param {number} most
 * @returns {Few}
 */
export const few = (ids, most) => ({
  ids: ids.slice(0, most),
  total: ids.length,
});

/**
 * @param {string[]} ids
 * @param {string[]} unwanted
 */
export function without(ids, unwanted) {
  const lookup = new Set(unwanted);
  return ids.filter((id) => !lookup.has(id));
}

/**
 * Keeps the first few ids of a change, which can have millions.
 * @param {Change} change
 * @param {number} [most] Of each kind.
 */
export function abridge({ added, removed, expired = [], ...rest }, most = 6) {
  return {
    ...rest,
    left: removed.length,
    in: few(added, most),
    out: few(without(removed, expired), most),
    expired: few(expired, most),
  };
}

/** @param {Diff} diff */
export function describe(diff) {
  const { recourse, evictions, expired } = diff;
  const evicted = evictions > 0 ? ` (${counted(evictions, "eviction")})` : "";
  const moves = `${count(diff.in.total)} in, ${count(diff.left)} out${evicted}`;
  const cause = expired.total > 0 ? `${count(expired.total)} expired: ` : "";
  return cause + (recourse > 0 ? moves : "no change to the selection");
}

/**
 * @param {Partial<Record<"expired" | "in" | "out" | "changed", Few>>} groups
 * @param {(id: string) => HTMLElement} [render]
 */
export function chips(groups, render = (id) => html("span", {}, nameOf(id))) {
  const kinds = /** @type {const} */ (["expired", "in", "out", "changed"]);
  const all = kinds.flatMap((kind) => {
    const { ids = [], total = 0 } = groups[kind] ?? {};
    const shown = ids.map(render);
    for (const chip of shown) chip.classList.add("chip", "id", kind);
    const more = `and ${count(total - ids.length)} more`;
    return total > ids.length ? [...shown, html("small", {}, more)] : shown;
  });
  return html("div", { class: "chips" }, ...all);
}
