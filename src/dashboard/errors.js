// Errors, for people who know the page and not the API behind it.

import { Problem } from "./api/http.js";
import { button } from "./dom.js";
import { current } from "./place.js";
import { inFull, limitName } from "./words.js";

/**
 * In place of the details that speak of methods, headers or fields.
 * @type {Record<string, (problem: Problem) => string>}
 */
const REFUSALS = {
  unknown_knapsack: () => `There is no knapsack named “${current().name}”.`,
  knapsack_exists: () =>
    "A knapsack of that name exists, with other settings. Choose another name.",
  item_exists: () =>
    "Another item has that id. Edit that item, or choose another id.",
  unauthorized: () => "Either the token is wrong, or it is no longer in use.",
  read_only_token: () => "This token may only read.",
  pins_exceed_capacity: overPinned,
  pins_exceed_limit: overPinned,
  unknown_limit: ({ facts }) =>
    `There is no limit named “${facts.name}”. Add it under Settings first.`,
  limits_need_sticky: () =>
    "Only the policy sticky, or “Keep what is granted”, can keep rules, requirements, a cap on evictions or a preemption ratio.",
  out_of_scope: () => "The token is not for this knapsack.",
};

/** @param {Problem} problem */
function overPinned({ facts: { name = "capacity", pinned = 0, limit = 0 } }) {
  const amounts = `${inFull(pinned)}, and ${limitName(name)} allows ${inFull(limit)}`;
  return `The pinned items would take ${amounts}. Unpin some, or allow more.`;
}

/** @param {unknown} error */
export function messageOf(error) {
  const reworded = error instanceof Problem && REFUSALS[error.code]?.(error);
  return reworded || (error instanceof Error ? error.message : String(error));
}

/**
 * An error, with a way to try again.
 * @param {unknown} error
 * @param {() => void} action
 */
export function retryOf(error, action) {
  return [
    `${messageOf(error)} `,
    button("Try again", { class: "link" }, action),
  ];
}
