// JSON that keeps every digit. `JSON.parse` would round an amount, and would
// round, reorder and merge what a user put in `meta`.

// Inside a string a quote is escaped, so this finds only keys. Those that users
// choose are inside `meta`, `uses`, `limits` and `minimums`, which are taken whole.
const EXACT_KEY =
  /"(?:weight|value|capacity|epsilon|upper_bound|eviction_cost|limit|minimum|used|amount)":(?=\d)|"(?:uses|limits|minimums)":(?={)|"meta":/g;
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s"[\]{},:]+/g;

/**
 * Parses an answer, leaving each amount, map of amounts and `meta` as its
 * source text.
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
 * An object's keys in their order, each with the source text of its value.
 * @param {string} [json] Anything but an object has none.
 */
export function membersOf(json = "") {
  /** @type {[string, string][]} */
  const members = [];
  if (!json.startsWith('{"')) return members;
  for (let start = 1; start < json.length;) {
    const colon = endOfValue(json, start);
    const end = endOfValue(json, colon);
    members.push([
      JSON.parse(json.slice(start, colon)),
      json.slice(colon + 1, end),
    ]);
    start = end + 1;
  }
  return members;
}

/**
 * A member's value as a cell would show it.
 * @param {string} json
 * @returns {string}
 */
export const textOf = (json) =>
  json.startsWith('"') ? JSON.parse(json) : json;

/**
 * Fields as JSON, with `meta` spliced in as it was written.
 * @param {{meta?: string | null, [name: string]: unknown}} fields
 */
export function encodeFields({ meta, ...rest }) {
  if (!meta) return JSON.stringify({ ...rest, meta });
  try {
    JSON.parse(meta);
  } catch (cause) {
    throw new Error('meta must be JSON, such as {"note": "text"}.', { cause });
  }
  return JSON.stringify({ ...rest, meta: 0 }).replace(/0}$/, () => `${meta}}`);
}
