// Exact arithmetic on amounts, which have up to 12 decimal places.

/** @import { Amount, Overview } from "./types.js" */

const PLACES = 12;

/** @param {Amount} amount */
function units(amount) {
  const [whole, fraction = ""] = String(amount).split(".");
  return BigInt(whole + fraction.padEnd(PLACES, "0"));
}

/**
 * @param {bigint} units
 * @returns {Amount}
 */
function amountOf(units) {
  const digits = String(units).padStart(PLACES + 1, "0");
  const text = `${digits.slice(0, -PLACES)}.${digits.slice(-PLACES)}`;
  return text.replace(/\.?0*$/, "");
}

/** @param {Amount[]} amounts */
export const total = (amounts) =>
  amountOf(amounts.reduce((sum, amount) => sum + units(amount), 0n));

/** @type {(larger: Amount, smaller: Amount) => Amount} */
export const difference = (larger, smaller) =>
  amountOf(units(larger) - units(smaller));

/** @type {(share: Amount, whole: Amount) => Amount} */
export const shareOf = (share, whole) =>
  amountOf((units(share) * units(whole)) / units("1"));

/** @type {(one: Amount, other: Amount) => number} */
export const compare = (one, other) => Number(units(one) - units(other));

/**
 * Whether value ≥ (1 − ε) × bound. The rounded ratio cannot tell at the edge.
 * @param {Overview} overview
 */
export function isCertified({ config, solution }) {
  const one = units("1");
  const promised = (one - units(config.epsilon)) * units(solution.upper_bound);
  return units(solution.value) * one >= promised;
}
