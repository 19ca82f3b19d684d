// Which knapsack is on show. It is in the address, as `#/name`.

import { Knapsack } from "./api/knapsack.js";

let shown = new Knapsack("default");

/** What the address asks for, if anything. It need not be a valid name. */
export const addressed = () => location.hash.replace(/^#\/?|\/$/g, "");

/** @param {string} text */
export const isName = (text) => /^[\w-]{1,64}$/.test(text);

/** The same object for as long as the address names the same knapsack. */
export function current() {
  const name = addressed() || "default";
  if (name !== shown.name) shown = new Knapsack(name);
  return shown;
}

/**
 * Shows it afresh even if it is on show, since it may just have been made.
 * @param {string} name
 */
export function goTo(name) {
  if (location.hash === `#/${name}`) dispatchEvent(new Event("hashchange"));
  else location.hash = `#/${name}`;
}
