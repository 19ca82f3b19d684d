// Saving the plan. A plain link could not send the token.

import { find, html } from "../dom.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";

// The browser may still be asking where to save it.
const KEPT_MS = 60_000;

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

find("#download").addEventListener("click", () =>
  attempt(async () => {
    const knapsack = current();
    save(
      await knapsack.plan({ as_before: true, if_funded: true }),
      `${knapsack.name}-plan.xlsx`,
    );
  }),
);
