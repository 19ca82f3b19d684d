// Which knapsack is on show. It is in the address, as `#/name`.

import { Knapsack } from "./api/knapsack.js";

let shown = new Knapsack("default");

/** The same object for as long as the address names the same knapsack. */
export function current() {
  const name = /^#\/([\w-]{1,64})$/.exec(location.hash)?.[1] ?? "default";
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
