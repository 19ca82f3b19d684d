// Axes: where a number goes, and which numbers get a label.

/**
 * @typedef {object} Scale
 * @property {(value: number) => number} share From 0 to 1 along the axis.
 * @property {number[]} ticks
 * @property {boolean} [isLog]
 */

const TICKS = 4;

/**
 * From `low` to `high` exactly.
 * @param {number} low
 * @param {number} high
 * @param {number} [finestStep] 1 for counts.
 * @returns {Scale}
 */
export function between(low, high, finestStep = 0) {
  const step = Math.max(finestStep, roundStep((high - low) / TICKS));
  const first = Math.ceil(low / step);
  const length = Math.floor(high / step + 1e-9) - first + 1;
  return {
    share: (value) => (value - low) / (high - low),
    ticks: Array.from({ length }, (_, index) => (first + index) * step),
  };
}

/**
 * From 0 past the largest value. It is logarithmic where a few large values
 * would flatten the rest.
 * @param {number[]} values
 * @param {number} [finestStep]
 * @returns {Scale}
 */
export function fromZero(values, finestStep = 0) {
  const positive = values.filter((value) => value > 0).sort((a, b) => a - b);
  const least = positive[0] ?? 1;
  const median = positive[(positive.length - 1) >> 1] ?? 1;
  const most = positive.at(-1) ?? 1;
  if (most > 50 * median) return logarithmic(least, most);
  const step = Math.max(finestStep, roundStep(most / TICKS));
  return between(0, Math.ceil(most / step) * step, step);
}

/**
 * Linear near 0, so that 0 has a place.
 * @param {number} least
 * @param {number} most
 * @returns {Scale}
 */
function logarithmic(least, most) {
  const low = Math.floor(Math.log10(least));
  const high = Math.ceil(Math.log10(most));
  const stride = Math.ceil((high - low) / TICKS);
  const ticks = [0];
  for (let power = high; power > low; power -= stride) ticks.push(10 ** power);
  /** @param {number} value */
  const stretch = (value) => Math.log1p(value / 10 ** low);
  const share = (/** @type {number} */ value) =>
    stretch(value) / stretch(10 ** high);
  return { share, ticks, isLog: true };
}

/**
 * The next of 1, 2, 5, 10, 20 and so on.
 * @param {number} step
 */
function roundStep(step) {
  const power = 10 ** Math.floor(Math.log10(step));
  return power * ([1, 2, 5].find((digit) => digit * power >= step) ?? 10);
}
