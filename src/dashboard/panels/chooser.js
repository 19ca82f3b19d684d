// The list of knapsacks, and the welcome that an empty service shows.

import { listKnapsacks } from "../api/knapsack.js";
import { find } from "../dom.js";
import { current, goTo } from "../place.js";
import { attempt } from "../toast.js";

/** @import { Overview } from "../api/types.js" */

const chooser = find("#chooser", HTMLSelectElement);

/** @type {Map<string, Overview>} */
let known = new Map();

/** @returns {Promise<string[]>} The names that the token may read. */
export async function loadKnapsacks() {
  const all = await listKnapsacks();
  known = new Map(all.map((overview) => [overview.name, overview]));
  showChooser();
  showWelcome();
  return [...known.keys()];
}

/** @param {Overview} overview Newer than the list. */
export function noteOverview(overview) {
  if (known.has(overview.name)) known.set(overview.name, overview);
  showWelcome();
}

export function showChooser() {
  const { name } = current();
  const names = [...new Set([...known.keys(), name])];
  const listed = Array.from(chooser.options, (option) => option.value);
  // Replacing the options closes the list if it is open.
  if (names.join() !== listed.join()) {
    chooser.replaceChildren(...names.map((name) => new Option(name)));
  }
  chooser.value = name;
}

function showWelcome() {
  const isEmpty = [...known.values()].every(({ stats }) => stats.items === 0);
  find("#welcome").hidden = known.size === 0 || !isEmpty;
}

chooser.addEventListener("change", () => goTo(chooser.value));
chooser.addEventListener("focus", () => attempt(loadKnapsacks));
