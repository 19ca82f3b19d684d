// Errors, for people who know the page and not the API behind it.

import { Problem } from "./api/http.js";
import { button } from "./dom.js";
import { current } from "./place.js";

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
  out_of_scope: () => "The token is not for this knapsack.",
};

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
