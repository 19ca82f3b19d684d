// Follows one knapsack through drops and restarts, and tells a view when to
// redraw.

import { openFeed, readChanges } from "./api/feed.js";
import { Problem, isProblem } from "./api/http.js";
import { paced, sleep } from "./pace.js";
import { abridge } from "./panels/diff.js";
import { learnWords } from "./vocabulary.js";

/** @import { Knapsack } from "./api/knapsack.js" */
/** @import { Change, Overview } from "./api/types.js" */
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
   * Where the history ends. Without it, the next connection starts over.
   * @type {string | undefined}
   */
  #cursor;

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
        // A refusal may mean a fork, or another knapsack under the same name.
        if (error instanceof Problem) this.#forget();
        if (!isProblem(error, "history_gone")) this.#view.failed(error);
        if (isProblem(error, "unauthorized")) return this.stop();
        await sleep(RETRY_MS);
      }
      this.#connection.abort();
    }
  }

  /** @param {AbortSignal} signal */
  async #follow(signal) {
    const { revision } = await this.#readOverview();
    this.#refresh();
    if (!this.#cursor) {
      const after = Math.max(0, revision - HISTORY);
      const page = await readChanges(this.#knapsack, after, signal);
      for (const change of page.changes) this.#remember(change);
      this.#cursor = page.cursor;
    }
    const feed = await openFeed(this.#knapsack, this.#cursor, signal);
    this.#view.connected();
    this.#refresh();
    for await (const change of feed) {
      if (signal.aborted) break;
      this.#remember(change);
      this.#refresh();
    }
    if (signal.reason === "behind") return;
    throw signal.reason ?? new Error("The connection to the server was lost.");
  }

  async #readOverview() {
    const overview = await this.#knapsack.overview();
    if (this.#isStopped) return overview;
    // What was drawn meanwhile is in the old words.
    if (learnWords(overview.config)) this.#refresh();
    this.#view.showOverview(overview);
    return overview;
  }

  async #keepUp() {
    const { revision } = await this.#readOverview();
    const seen = this.#history.at(-1)?.revision ?? revision;
    if (this.#isStopped || revision - seen <= LONGEST_LAG) return;
    this.#forget();
    this.#connection.abort("behind");
  }

  /** @param {Change} change */
  #remember(change) {
    this.#history.push(abridge(change));
    if (this.#history.length > HISTORY) this.#history.shift();
    this.#cursor = change.cursor;
  }

  #forget() {
    this.#history = [];
    this.#cursor = undefined;
    this.#view.showHistory([]);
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
