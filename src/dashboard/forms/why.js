// Why the item on show is in or out. It follows the knapsack while the form is
// open.

import { find, setTexts } from "../dom.js";
import { retryOf } from "../errors.js";
import { isBudget, nameMemberOf } from "../vocabulary.js";
import { expiryOf, sentence, statusOf, whyOf } from "../words.js";

/** @import { Knapsack } from "../api/knapsack.js" */
/** @import { Item } from "../api/types.js" */

const dialog = find("#item-form", HTMLDialogElement);
const answer = find("#item-form .answer");

/** @type {{knapsack: Knapsack, id: string, item?: Item} | undefined} */
let shown;
/** Ends the search for what funding the item would change. */
let asking = new AbortController();

/**
 * @param {Knapsack} knapsack
 * @param {Item} [item] A new item has no reason yet.
 */
export function showWhy(knapsack, item) {
  shown = item && { knapsack, id: item.id, item };
  showStatus();
  askAfresh();
}

export async function loadStatus() {
  const asked = dialog.open ? shown : undefined;
  if (!asked) return;
  const item = await asked.knapsack.findItem(asked.id);
  if (asked !== shown) return;
  const hasMoved = item?.reason !== asked.item?.reason;
  asked.item = item;
  showStatus();
  if (hasMoved) askAfresh();
}

function showStatus() {
  const item = shown?.item;
  const gone = shown ? "It has been deleted." : "";
  setTexts(dialog, {
    why: item ? `${statusOf(item)}. ${isBudget() ? "" : whyOf(item)}` : gone,
    expiry: item ? expiryOf(item) : "",
  });
}

function askAfresh() {
  asking.abort();
  answer.textContent = isWorthAsking(shown?.item) ? "Working out why…" : "";
  loadAnswer();
}

/** @type {(item?: Item) => item is Item} */
const isWorthAsking = (item) => item !== undefined && !item.pinned;

/** Says why in the words of the plan, which can take a search. */
export async function loadAnswer() {
  const item = shown?.item;
  if (!dialog.open || !shown || !isWorthAsking(item)) return;
  asking.abort();
  const { signal } = (asking = new AbortController());
  try {
    const query = {
      id: item.id,
      as_before: true,
      name_column: nameMemberOf(item)?.[0],
    };
    const { why, note = "" } = await shown.knapsack.why(query, signal);
    const text = why === "chosen" ? "" : `${sentence(why)} ${note}`;
    if (answer.textContent !== text) answer.textContent = text;
  } catch (error) {
    if (!signal.aborted) answer.replaceChildren(...retryOf(error, askAfresh));
  }
}

// The event comes late, and by then another item may be on show.
dialog.addEventListener("close", () => dialog.open || asking.abort());
