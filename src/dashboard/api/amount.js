// Exact arithmetic on amounts, which have up to 12 decimal places.

/** @import { Amount, Overview } from "./types.js" */

const PLACES = 12;

/** @param {Amount} amount */
function units(amount) {
  const [whole, fraction = ""] = amount.split(".");
  return BigInt(whole + fraction.padEnd(PLACES, "0"));
}

/**
 * @param {Amount} larger
 * @param {Amount} smaller
 * @returns {Amount}
 */
export function difference(larger, smaller) {
  const digits = String(units(larger) - units(smaller)).padStart(
    PLACES + 1,
    "0",
  );
  return `${digits.slice(0, -PLACES)}.${digits.slice(-PLACES)}`;
}

/**
 * Whether value ≥ (1 − ε) × bound. The rounded ratio cannot tell at the edge.
 * @param {Overview} overview
 */
export function isCertified({ config, solution }) {
  const one = units("1");
  const promised = (one - units(config.epsilon)) * units(solution.upper_bound);
  return units(solution.value) * one >= promised;
}
