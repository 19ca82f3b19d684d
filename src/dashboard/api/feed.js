// A knapsack's changes. The live feed is read with `fetch`, because
// `EventSource` cannot send a token.

import { Problem, isProblem, read, send } from "./http.js";
import { parseExact } from "./json.js";

/** @import { Knapsack } from "./knapsack.js" */
/** @import { Change } from "./types.js" */

// The server speaks at least every 15 seconds.
const LONGEST_SILENCE_MS = 45_000;

/**
 * A page of the changes after a revision, or else from the oldest that the
 * server holds, and the cursor at which it ends.
 * @param {Knapsack} knapsack
 * @param {number} after
 * @param {AbortSignal} signal
 * @returns {Promise<{changes: Change[], cursor: string}>}
 */
export function readChanges(knapsack, after, signal) {
  /** @param {number} [after] */
  const poll = (after) =>
    read(`${knapsack.path}/changes`, { query: { after }, signal });
  return poll(after).catch((error) => {
    if (!isProblem(error, "history_gone")) throw error;
    return poll();
  });
}

/**
 * The changes after a cursor, as they are made. It throws a `Problem` rather
 * than cross into another history.
 * @param {Knapsack} knapsack
 * @param {string} cursor
 * @param {AbortSignal} signal
 */
export async function openFeed(knapsack, cursor, signal) {
  const response = await send("GET", `${knapsack.path}/changes`, {
    query: { cursor },
    headers: { Accept: "text/event-stream" },
    signal,
  });
  return changesIn(linesOf(response));
}

/**
 * @param {AsyncIterable<string>} lines
 * @returns {AsyncGenerator<Change>}
 */
async function* changesIn(lines) {
  let isLast = false;
  for await (const line of lines) {
    isLast ||= line === "event: problem";
    if (!line.startsWith("data:")) continue;
    const data = parseExact(line.slice("data:".length));
    if (isLast) throw new Problem(data);
    yield data;
  }
}

/**
 * Ends when the connection closes, breaks or falls silent.
 * @param {Response} response
 */
async function* linesOf({ body }) {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  while (reader) {
    const timer = setTimeout(() => reader.cancel(), LONGEST_SILENCE_MS);
    const chunk = await reader.read().catch(() => undefined);
    clearTimeout(timer);
    if (!chunk || chunk.done) return;
    // Only the new text is searched: one line can be many megabytes.
    const lines = chunk.value.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop() ?? "";
    yield* lines;
  }
}
