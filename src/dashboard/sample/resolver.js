// What steadypack is compared with: an exact solve after every update.

/** @import { Job, Update } from "./stream.js" */

/** @typedef {{recourse: number, evictions: number, value: number}} Step */

export class Resolver {
  #capacity;
  /** @type {Set<Job>} */
  #live = new Set();
  /** @type {Set<Job>} */
  #selected = new Set();

  /** @param {number} capacity */
  constructor(capacity) {
    this.#capacity = capacity;
  }

  /**
   * Counts recourse and evictions as the server does.
   * @param {Update} update
   * @returns {Step}
   */
  apply({ op, job }) {
    if (op === "put") this.#live.add(job);
    else this.#live.delete(job);
    const before = this.#selected;
    const after = new Set(solve([...this.#live], this.#capacity));
    const added = [...after].filter((job) => !before.has(job));
    const removed = [...before].filter((job) => !after.has(job));
    this.#selected = after;
    return {
      recourse: added.length + removed.length,
      evictions: removed.filter((job) => this.#live.has(job)).length,
      value: [...after].reduce((sum, job) => sum + job.value, 0),
    };
  }
}

/**
 * The textbook dynamic program over whole weights. A tie goes to the older
 * jobs, so the comparison is not padded with needless changes.
 * @param {Job[]} jobs Oldest first.
 * @param {number} capacity
 */
function solve(jobs, capacity) {
  const best = new Float64Array(capacity + 1);
  const rows = jobs.map((job) => {
    const takes = new Uint8Array(capacity + 1);
    for (let room = capacity; room >= job.weight; room -= 1) {
      const value = (best[room - job.weight] ?? 0) + job.value;
      if (value <= (best[room] ?? 0)) continue;
      best[room] = value;
      takes[room] = 1;
    }
    return { job, takes };
  });
  const chosen = [];
  let room = capacity;
  for (const { job, takes } of rows.reverse()) {
    if (!takes[room]) continue;
    chosen.push(job);
    room -= job.weight;
  }
  return chosen;
}
