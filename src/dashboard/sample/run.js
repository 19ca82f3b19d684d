// One playing of the sample, into a knapsack that is made anew for it.

import { isProblem } from "../api/http.js";
import { Knapsack, listKnapsacks } from "../api/knapsack.js";
import { Resolver } from "./resolver.js";
import { CAPACITY, UPDATES, sampleStream } from "./stream.js";

/** @import { Overview, Policy } from "../api/types.js" */
/** @import { Step } from "./resolver.js" */

/**
 * Whether a knapsack has had the sample's updates and no other write, so that
 * nothing of a user's is in it.
 * @param {Overview} overview
 */
export async function holdsOnlySample({ name, revision, stats }) {
  const isLikely = /^sample(-\d+)?$/.test(name) && stats.updates === revision;
  if (!isLikely || revision === 0 || revision > UPDATES) return false;
  const live = new Set();
  for (const { op, job } of [...sampleStream()].slice(0, revision)) {
    live[op === "put" ? "add" : "delete"](
      `${job.id} ${job.weight} ${job.value}`,
    );
  }
  const { items } = await new Knapsack(name).items({ limit: UPDATES });
  return (
    items.length === live.size &&
    items.every(({ id, weight, value }) => live.has(`${id} ${weight} ${value}`))
  );
}

export class Run {
  /**
   * What each side did at each update so far.
   * @type {{steady: Step, exact: Step}[]}
   */
  steps = [];
  #stream = sampleStream();
  #resolver = new Resolver(CAPACITY);
  #cursor;

  /**
   * @param {Knapsack} knapsack New and empty.
   * @param {string} cursor
   * @param {Policy} policy
   */
  constructor(knapsack, cursor, policy) {
    this.knapsack = knapsack;
    this.#cursor = cursor;
    this.policy = policy;
  }

  /**
   * Takes the first name that is free, or that an earlier run has left. The
   * list may be out of date, so the server has the last word on both.
   * @param {Policy} policy
   */
  static async start(policy) {
    const all = await listKnapsacks();
    for (let number = 1; ; number += 1) {
      const knapsack = new Knapsack(number > 1 ? `sample-${number}` : "sample");
      const there = all.find(({ name }) => name === knapsack.name);
      if (there && !(await holdsOnlySample(there))) continue;
      try {
        if (there) await knapsack.destroy({ at: there.cursor });
        const { cursor, isNew } = await knapsack.create({
          capacity: CAPACITY,
          policy,
        });
        if (isNew) return new Run(knapsack, cursor, policy);
      } catch (error) {
        const isTaken =
          isProblem(error, "knapsack_exists") ||
          isProblem(error, "stale_revision");
        if (!isTaken) throw error;
      }
    }
  }

  /** Gives the next update to both sides. */
  async advance() {
    const { done, value: update } = this.#stream.next();
    if (done) return;
    const { id, weight, value } = update.job;
    const item = { id, weight: String(weight), value: String(value) };
    // After anyone else's write, the two sides would not have the same items.
    const terms = { at: this.#cursor };
    const { change, at } = await (update.op === "put"
      ? this.knapsack.add(item, terms)
      : this.knapsack.delete(id, terms));
    this.#cursor = at;
    const { recourse, evictions, solution } = change;
    this.steps.push({
      steady: { recourse, evictions, value: Number(solution.value) },
      exact: this.#resolver.apply(update),
    });
  }
}
