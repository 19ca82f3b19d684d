// JSON that keeps every digit. `JSON.parse` would round an amount, and would
// round, reorder and merge what a user put in `meta`.

/** @import { Item } from "./types.js" */

// Inside a string a quote is escaped, so outside `meta` this finds only keys.
const EXACT_KEY = /"(?:weight|value|capacity|epsilon|upper_bound|meta)":/g;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s"[\]{},:]+/g;

/**
 * Parses an answer, leaving each amount and `meta` as its source text.
 * @param {string} json
 * @returns {any}
 */
export function parseExact(json) {
  let quoted = "";
  let copied = 0;
  EXACT_KEY.lastIndex = 0;
  while (EXACT_KEY.test(json)) {
    const start = EXACT_KEY.lastIndex;
    const end = endOfValue(json, start);
    quoted +=
      json.slice(copied, start) + JSON.stringify(json.slice(start, end));
    copied = EXACT_KEY.lastIndex = end;
  }
  return JSON.parse(quoted + json.slice(copied));
}

/**
 * @param {string} json
 * @param {number} start
 */
function endOfValue(json, start) {
  let depth = 0;
  TOKEN.lastIndex = start;
  do {
    const token = TOKEN.exec(json)?.[0];
    if (!token) throw new SyntaxError("The server's answer broke off.");
    if (token === "[" || token === "{") depth += 1;
    if (token === "]" || token === "}") depth -= 1;
  } while (depth > 0);
  return TOKEN.lastIndex;
}

/**
 * An item as JSON, with its `meta` spliced in as it was written.
 * @param {Item} item
 * @param {"put"} [op] Makes it an operation of a batch.
 */
export function encodeItem({ id, weight, value, pinned, meta }, op) {
  const json = JSON.stringify({
    op,
    id: id || undefined,
    weight,
    value,
    pinned,
  });
  if (!meta) return json;
  try {
    JSON.parse(meta);
  } catch (cause) {
    throw new Error('meta must be JSON, such as {"note": "text"}.', { cause });
  }
  return `${json.slice(0, -1)},"meta":${meta}}`;
}
