// One playing of the sample, into a knapsack made for it.

import { isProblem } from "../api/http.js";
import { Knapsack, listKnapsacks } from "../api/knapsack.js";
import { Resolver } from "./resolver.js";
import { CAPACITY, sampleStream } from "./stream.js";

/** @import { Policy } from "../api/types.js" */
/** @import { Step } from "./resolver.js" */

export class Run {
  /**
   * What each side did at each update so far.
   * @type {{steady: Step, exact: Step}[]}
   */
  steps = [];
  #stream = sampleStream();
  #resolver = new Resolver(CAPACITY);

  /**
   * @param {Knapsack} knapsack New and empty.
   * @param {Policy} policy
   */
  constructor(knapsack, policy) {
    this.knapsack = knapsack;
    this.policy = policy;
  }

  /**
   * Takes the first free name. Only the server can say that it is free, by
   * creating it: a list may be out of date.
   * @param {Policy} policy
   */
  static async start(policy) {
    const taken = new Set((await listKnapsacks()).map(({ name }) => name));
    for (let number = 1; ; number += 1) {
      const knapsack = new Knapsack(number > 1 ? `sample-${number}` : "sample");
      if (taken.has(knapsack.name)) continue;
      try {
        const isNew = await knapsack.create({ capacity: CAPACITY, policy });
        if (isNew) return new Run(knapsack, policy);
      } catch (error) {
        if (!isProblem(error, "knapsack_exists")) throw error;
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
    const terms = { ifMatch: `"${this.steps.length}"` };
    const { change } = await (update.op === "put"
      ? this.knapsack.add(item, terms)
      : this.knapsack.delete(id, terms));
    const { recourse, evictions, solution } = change;
    this.steps.push({
      steady: { recourse, evictions, value: Number(solution.value) },
      exact: this.#resolver.apply(update),
    });
  }
}
