// Keeps a busy knapsack from making the page, or the server, busy too.

// A costly task rests this many times as long as it ran, up to a limit.
const REST_FACTOR = 9;
const LONGEST_REST_MS = 5000;

/** @param {number} ms */
export function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/**
 * Gives a function that asks for the task to run. Runs never overlap, and the
 * last request is always followed by one.
 * @param {() => Promise<void>} task It must not throw.
 * @param {number} shortestRestMs
 */
export function paced(task, shortestRestMs) {
  let isWanted = false;
  let isRunning = false;
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      const start = performance.now();
      await task();
      const earned = (performance.now() - start) * REST_FACTOR;
      await sleep(Math.max(shortestRestMs, Math.min(earned, LONGEST_REST_MS)));
    }
    isRunning = false;
  };
}
