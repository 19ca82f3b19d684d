// Follows one knapsack through drops and restarts, and tells a view when to
// redraw.

import { openFeed } from "./api/feed.js";
import { isProblem } from "./api/http.js";
import { paced, sleep } from "./pace.js";
import { abridge } from "./panels/diff.js";

/** @import { Knapsack } from "./api/knapsack.js" */
/** @import { Overview } from "./api/types.js" */
/** @import { Diff } from "./panels/diff.js" */

/**
 * @typedef {object} View
 * @property {() => void} connected
 * @property {(error: unknown) => void} failed
 * @property {(overview: Overview) => void} showOverview
 * @property {(history: Diff[]) => void} showHistory Oldest first.
 * @property {(() => Promise<void>)[]} loaders Each reads and shows some items.
 */

const HISTORY = 120;
const RETRY_MS = 1000;
// Further behind than this, the page skips to the present.
const LONGEST_LAG = 20_000;

export class Watch {
  #knapsack;
  #view;
  #refreshers;
  #connection = new AbortController();
  #isStopped = false;
  /** @type {Diff[]} */
  #history = [];

  /**
   * @param {Knapsack} knapsack
   * @param {View} view
   */
  constructor(knapsack, view) {
    this.#knapsack = knapsack;
    this.#view = view;
    this.#refreshers = [
      this.#paced(() => view.showHistory([...this.#history]), 150),
      this.#paced(() => this.#keepUp(), 200),
      ...view.loaders.map((load) => this.#paced(load, 400)),
    ];
    this.#run();
  }

  stop() {
    this.#isStopped = true;
    this.#connection.abort();
  }

  async #run() {
    while (!this.#isStopped) {
      this.#connection = new AbortController();
      try {
        await this.#follow(this.#connection.signal);
      } catch (error) {
        if (this.#isStopped) return;
        this.#view.failed(error);
        if (isProblem(error, "unauthorized")) return this.stop();
        await sleep(RETRY_MS);
      }
      this.#connection.abort();
    }
  }

  /**
   * Each connection reads the recent history anew. While the page was away the
   * name may have passed to another knapsack, with the same revision numbers.
   * @param {AbortSignal} signal
   */
  async #follow(signal) {
    const { revision } = await this.#readOverview();
    this.#refresh();
    const after = Math.max(0, revision - HISTORY);
    const feed = await openFeed(this.#knapsack, after, signal);
    this.#history = [];
    this.#view.connected();
    this.#refresh();
    for await (const change of feed) {
      this.#history.push(abridge(change));
      if (this.#history.length > HISTORY) this.#history.shift();
      this.#refresh();
    }
    if (signal.reason === "behind") return;
    throw signal.reason ?? new Error("The connection to the server was lost.");
  }

  async #readOverview() {
    const overview = await this.#knapsack.overview();
    if (!this.#isStopped) this.#view.showOverview(overview);
    return overview;
  }

  async #keepUp() {
    const { revision } = await this.#readOverview();
    const seen = this.#history.at(-1)?.revision ?? revision;
    if (revision - seen <= LONGEST_LAG) return;
    this.#history = [];
    this.#connection.abort("behind");
  }

  #refresh() {
    for (const refresh of this.#refreshers) refresh();
  }

  /**
   * A task that fails ends the connection, which shows the error and retries.
   * @param {() => void | Promise<void>} task
   * @param {number} restMs
   */
  #paced(task, restMs) {
    return paced(async () => {
      const connection = this.#connection;
      try {
        if (!this.#isStopped) await task();
      } catch (error) {
        connection.abort(error);
      }
    }, restMs);
  }
}
