// The sample: jobs that compete for a cluster, the same ones on every run.

/** @typedef {{id: string, weight: number, value: number}} Job */
/** @typedef {{op: "put" | "delete", job: Job}} Update */

export const CAPACITY = 1000;
export const UPDATES = 240;

const SEED = 1;
const MOST_LIVE = 60;

/**
 * Jobs arrive until enough are live. From then on a random one leaves before
 * each arrival. A job's value is its weight, times 5 to 15.
 * @returns {Generator<Update>}
 */
export function* sampleStream() {
  const draw = generator(SEED);
  /** @type {Job[]} */
  const live = [];
  for (let step = 0, arrivals = 0; step < UPDATES; step += 1) {
    const [leaver] =
      live.length < MOST_LIVE ? [] : live.splice(draw(0, live.length - 1), 1);
    if (leaver) {
      yield { op: "delete", job: leaver };
    } else {
      const id = `job-${String(++arrivals).padStart(3, "0")}`;
      const weight = draw(10, 100);
      const job = { id, weight, value: draw(5 * weight, 15 * weight) };
      live.push(job);
      yield { op: "put", job };
    }
  }
}

/**
 * Whole numbers from `low` to `high`, by Park and Miller's generator.
 * @param {number} state
 * @returns {(low: number, high: number) => number}
 */
function generator(state) {
  const modulus = 2 ** 31 - 1;
  return (low, high) => {
    state = (state * 48271) % modulus;
    return low + Math.floor((state / modulus) * (high - low + 1));
  };
}
