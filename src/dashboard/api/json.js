// JSON that keeps every digit. `JSON.parse` would round an amount, and would
// round, reorder and merge what a user put in `meta`.

const STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/.source;
const STRING_OR_NUMBER = new RegExp(`${STRING}:?|-?\\d[\\d.e+-]*`, "g");
const TOKEN = new RegExp(`${STRING}|[[\\]{}]|[^\\s"[\\]{},:]+`, "g");

/**
 * Parses an answer. A number that would not print again as it was written is
 * left as its text, so `String` gives every digit of any amount.
 * @param {string} json
 * @param {string} [verbatim] A key whose values are left as their source text.
 * @returns {any}
 */
export function parseExact(json, verbatim) {
  const key = verbatim && `"${verbatim}":`;
  let quoted = "";
  let copied = 0;
  /** @type {(start: number, end: number) => void} */
  const quote = (start, end) => {
    quoted +=
      json.slice(copied, start) + JSON.stringify(json.slice(start, end));
    copied = STRING_OR_NUMBER.lastIndex = end;
  };
  STRING_OR_NUMBER.lastIndex = 0;
  for (let match; (match = STRING_OR_NUMBER.exec(json));) {
    const [token] = match;
    const end = match.index + token.length;
    if (token === key) quote(end, endOfValue(json, end));
    else if (token[0] !== '"' && String(Number(token)) !== token) {
      quote(match.index, end);
    }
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

/** @param {string} text */
export function isJson(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * Fields as JSON, with `meta` spliced in as it was written.
 * @param {{meta?: string | null, [name: string]: unknown}} fields
 */
export function encodeFields({ meta, ...rest }) {
  if (!meta) return JSON.stringify({ ...rest, meta });
  if (!isJson(meta))
    throw new Error('The meta must be JSON, such as {"note": "text"}.');
  return JSON.stringify({ ...rest, meta: 0 }).replace(/0}$/, () => `${meta}}`);
}
