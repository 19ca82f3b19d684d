// The fields of a knapsack's settings, which creating it and changing it share.

import { shareOf } from "../api/amount.js";
import { find } from "../dom.js";
import { words } from "../vocabulary.js";
import { Amounts } from "./amounts.js";

/** @import { Amount } from "../api/types.js" */
/** @import { Form } from "./form.js" */

/** @param {Form} form */
export function addSettings(form) {
  const fields = find("#settings-fields", HTMLTemplateElement).content;
  form.part(".settings").append(fields.cloneNode(true));
  return {
    limits: new Amounts(form.part(".limits"), "limit"),
    minimums: new Amounts(form.part(".minimums"), "minimum"),
  };
}

/** @param {Form} form */
export async function settingsIn(form) {
  const [cap, ratio] = [form.text("max_evictions"), form.text("preempt_ratio")];
  return {
    capacity: await form.amount(form.text("capacity"), words().capacity),
    epsilon: await form.amount(form.text("epsilon"), "ε"),
    policy: form.text("policy"),
    seed: Number(form.text("seed")),
    fill: form.field("fill").checked,
    max_evictions: cap ? Number(cap) : undefined,
    preempt_ratio: ratio ? await form.amount(ratio, "ratio") : undefined,
  };
}

/** @param {string} text */
export const isShare = (text) => /[%％]$/.test(text);

/**
 * Reads the typed amounts of limits or minimums. As in an import, `25%` is a
 * share of the capacity.
 * @param {Form} form
 * @param {Map<string, string | null>} typed
 * @param {Amount} capacity
 */
export async function amountsIn(form, typed, capacity) {
  if (typed.size === 0) return undefined;
  /** @type {Map<string, Amount | null>} */
  const amounts = new Map(typed);
  for (const [name, text] of typed) {
    if (text === null) continue;
    const amount = await form.amount(text, "amount");
    amounts.set(name, isShare(text) ? shareOf(amount, capacity) : amount);
  }
  return Object.fromEntries(amounts);
}
