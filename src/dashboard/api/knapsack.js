// The routes of the HTTP API.

import { answerOf, isProblem, newKey, read, send } from "./http.js";
import { encodeFields, parseExact } from "./json.js";

/** @import { Amount, Config, Fields, Inspection, Item, Limit, Overview, Plan, PlanRow, Query, Terms, Written } from "./types.js" */

/** @returns {Promise<Overview[]>} */
export async function listKnapsacks() {
  return (await read("knapsacks")).knapsacks;
}

/**
 * The `after` that makes a page start at this id, and not past it.
 * @param {string} id
 */
function justBefore(id) {
  const points = Array.from(id, (letter) => letter.codePointAt(0) ?? 0);
  const last = points.pop();
  if (!last) return undefined;
  const previous = last === 0xe000 ? 0xd7ff : last - 1;
  // 64 of the greatest character are as long as an id can be.
  return String.fromCodePoint(...points, previous) + "\u{10ffff}".repeat(64);
}

/**
 * Browsers resolve `.` and `..` in a path, however they are escaped.
 * @param {string} id
 */
const fitsInPath = (id) => id !== "." && id !== "..";

/**
 * A write always has a key, since a browser may send a request again by itself.
 * @param {Terms} terms
 * @returns {Record<string, string>}
 */
function headersOf({ at, key = newKey() }) {
  return { "Idempotency-Key": key, ...(at && { "If-Match": `"${at}"` }) };
}

export class Knapsack {
  /** @param {string} name */
  constructor(name) {
    this.name = name;
    this.path = `knapsacks/${name}`;
  }

  /**
   * @param {object} settings
   * @returns {Promise<{cursor: string, isNew: boolean}>} It is not new if it
   *   was there already, just so.
   */
  async create(settings) {
    const response = await send("PUT", this.path, {
      body: JSON.stringify(settings),
      mayWrite: true,
    });
    const { cursor } = await answerOf(response);
    return { cursor, isNew: response.status === 201 };
  }

  /** @param {Terms} terms */
  async destroy(terms) {
    const options = { headers: headersOf(terms), mayWrite: true };
    await send("DELETE", this.path, options);
  }

  /** Asks with a preview of an empty patch, which only a read token is refused. */
  async isReadOnly() {
    const refusal = await this.configure({}, { dryRun: true }).catch(
      (error) => error,
    );
    return isProblem(refusal, "read_only_token");
  }

  /** @returns {Promise<Overview>} */
  overview() {
    return read(this.path, { query: { limits: false } });
  }

  /** @returns {Promise<Config>} */
  async config() {
    const {
      limits,
      minimums = {},
      ...settings
    } = await read(`${this.path}/config`);
    return {
      ...settings,
      limits: new Map(Object.entries(limits)),
      minimums: new Map(Object.entries(minimums)),
    };
  }

  /**
   * @param {string} name
   * @returns {Promise<Limit | undefined>}
   */
  async limit(name) {
    const query = { after: justBefore(name), limit: 1 };
    const [first] = (await read(`${this.path}/limits`, { query })).limits;
    return first?.name === name ? first : undefined;
  }

  /**
   * @param {number} most
   * @returns {Promise<Limit[]>} `capacity` may be among them.
   */
  async fullestLimits(most) {
    const query = { order: "fullest", limit: most };
    return (await read(`${this.path}/limits`, { query })).limits;
  }

  /**
   * A file's sheets, header and first rows.
   * @param {Blob} file
   * @param {Query} query
   * @returns {Promise<Inspection>}
   */
  async inspect(file, query) {
    const options = { body: file, query };
    return answerOf(await send("POST", `${this.path}/inspect`, options));
  }

  /**
   * The items with Funded and Why, or else the rows of a file that was imported.
   * @param {Query} query
   * @param {Blob} [file]
   */
  async plan(query, file) {
    const options = { body: file, query };
    return (
      await send(file ? "POST" : "GET", `${this.path}/plan`, options)
    ).blob();
  }

  /**
   * The same, to show on the page.
   * @param {Query} query
   * @param {Blob} file
   * @returns {Promise<Plan>}
   */
  async planRows(query, file) {
    const plan = await this.plan({ ...query, output: "json" }, file);
    return parseExact(await plan.text());
  }

  /**
   * One row of the plan.
   * @param {Query} query
   * @param {AbortSignal} signal
   * @returns {Promise<PlanRow & {note?: string}>}
   */
  why(query, signal) {
    return read(`${this.path}/plan/why`, { query, signal });
  }

  /**
   * Reads `16,000` or `130k` as an import would.
   * @param {Amount} text
   * @returns {Promise<{amount: Amount, note?: string}>}
   */
  amount(text) {
    return read(`${this.path}/amount`, { query: { text } });
  }

  /**
   * @param {Query} query
   * @returns {Promise<{items: Item[], next: string | null}>}
   */
  items(query) {
    return read(`${this.path}/items`, { query, verbatim: "meta" });
  }

  /**
   * Reads a page of one, which works for ids that do not fit in a path too.
   * @param {string} id
   */
  async findItem(id) {
    const { items } = await this.items({ after: justBefore(id), limit: 1 });
    return items.find((item) => item.id === id);
  }

  /** @param {string} id */
  async item(id) {
    const item = await this.findItem(id);
    if (!item) throw new Error(`“${id}” has been deleted.`);
    return item;
  }

  /**
   * @param {Fields & {id?: string}} item Without an id, the server names it.
   * @param {Terms} terms
   */
  add(item, terms) {
    return this.#write("POST", "items", terms, encodeFields({ ...item }));
  }

  /**
   * Changes these fields, and keeps the rest.
   * @param {string} id
   * @param {Fields} fields
   * @param {Terms} terms
   */
  patch(id, fields, terms) {
    return this.#writeItem("PATCH", id, terms, fields);
  }

  /**
   * @param {string} id
   * @param {Terms} terms
   */
  delete(id, terms) {
    return this.#writeItem("DELETE", id, terms);
  }

  /**
   * @param {Blob} file
   * @param {Query} options
   * @param {Terms} terms
   */
  import(file, options, terms) {
    return this.#write("POST", "import", terms, file, options);
  }

  /**
   * @param {object} patch
   * @param {Terms} terms
   */
  configure(patch, terms) {
    return this.#write("PATCH", "config", terms, JSON.stringify(patch));
  }

  /**
   * @param {string} maxChanges
   * @param {Terms} terms
   */
  rebalance(maxChanges, terms) {
    const query = { max_changes: maxChanges };
    return this.#write("POST", "rebalance", terms, undefined, query);
  }

  /**
   * @param {string | undefined} maxEvictions
   * @param {Terms} terms
   */
  optimize(maxEvictions, terms) {
    const query = { max_evictions: maxEvictions };
    return this.#write("POST", "optimize", terms, undefined, query);
  }

  /**
   * @param {"PATCH" | "DELETE"} method
   * @param {string} id
   * @param {Terms} terms
   * @param {Fields} [fields]
   */
  #writeItem(method, id, terms, fields) {
    if (fitsInPath(id)) {
      const body = fields && encodeFields({ ...fields });
      return this.#write(
        method,
        `items/${encodeURIComponent(id)}`,
        terms,
        body,
      );
    }
    const operation = encodeFields({ op: method.toLowerCase(), id, ...fields });
    return this.#write("POST", "batch", terms, `{"ops":[${operation}]}`);
  }

  /**
   * @param {string} method
   * @param {string} route
   * @param {Terms} terms
   * @param {BodyInit} [body]
   * @param {Query} [query]
   * @returns {Promise<Written>}
   */
  async #write(method, route, terms, body, query) {
    const { dryRun } = terms;
    // A dry run answers only the revision that it ran at, which another history
    // can have too. So its cursor is read beforehand.
    const before = dryRun ? await this.overview() : undefined;
    const options = {
      body,
      query: { ...query, dry_run: dryRun },
      headers: headersOf(terms),
      mayWrite: !dryRun,
    };
    const response = await send(method, `${this.path}/${route}`, options);
    const change = await answerOf(response, options);
    if (!before) return { change, at: change.cursor };
    const revision = response.headers.get("ETag")?.replace(/\D/g, "") ?? "";
    const hasMoved = revision !== String(before.revision);
    return { change, at: hasMoved ? revision : before.cursor };
  }
}
