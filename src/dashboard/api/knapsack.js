// The routes of the HTTP API.

import { isProblem, read, send } from "./http.js";
import { encodeItem, parseExact } from "./json.js";

/** @import { Item, LiveItem, Overview, Query, Terms, Written } from "./types.js" */

/** @returns {Promise<Overview[]>} */
export async function listKnapsacks() {
  return (await read("knapsacks")).knapsacks;
}

/** Asks with a preview of an empty patch, which only a read token is refused. */
export function isReadOnly() {
  return new Knapsack("default").configure({}, { dryRun: true }).then(
    () => false,
    (error) => isProblem(error, "read_only_token"),
  );
}

/**
 * The `after` that makes a page start at this id, and not past it.
 * @param {string} id
 */
export function justBefore(id) {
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

export class Knapsack {
  /** @param {string} name */
  constructor(name) {
    this.name = name;
    this.path = `knapsacks/${name}`;
  }

  /**
   * @param {object} settings
   * @returns {Promise<boolean>} False if it was there already, just so.
   */
  async create(settings) {
    const body = JSON.stringify(settings);
    return (await send("PUT", this.path, { body })).status === 201;
  }

  async destroy() {
    await send("DELETE", this.path);
  }

  /** @returns {Promise<Overview>} */
  overview() {
    return read(this.path);
  }

  /**
   * @param {Query} query
   * @returns {Promise<{items: LiveItem[], next: string | null}>}
   */
  items(query) {
    return read(`${this.path}/items`, { query });
  }

  /**
   * Reads a page of one, which works for ids that do not fit in a path too.
   * @param {string} id
   */
  async item(id) {
    const { items } = await this.items({ after: justBefore(id), limit: 1 });
    if (items[0]?.id !== id) throw new Error(`“${id}” has been deleted.`);
    return items[0];
  }

  /**
   * @param {Item} item
   * @param {Terms} terms
   */
  add(item, terms) {
    return this.#write("POST", "items", terms, encodeItem(item));
  }

  /**
   * @param {Item} item
   * @param {Terms} terms
   */
  put(item, terms) {
    return fitsInPath(item.id)
      ? this.#writeItem("PUT", item.id, terms, encodeItem(item))
      : this.#batchOfOne(encodeItem(item, "put"), terms);
  }

  /**
   * @param {string} id
   * @param {Terms} terms
   */
  delete(id, terms) {
    return fitsInPath(id)
      ? this.#writeItem("DELETE", id, terms)
      : this.#batchOfOne(JSON.stringify({ op: "delete", id }), terms);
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
   * @param {string} method
   * @param {string} id
   * @param {Terms} terms
   * @param {string} [body]
   */
  #writeItem(method, id, terms, body) {
    return this.#write(method, `items/${encodeURIComponent(id)}`, terms, body);
  }

  /**
   * @param {string} operation
   * @param {Terms} terms
   */
  #batchOfOne(operation, terms) {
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
  async #write(method, route, { dryRun, ifMatch }, body, query) {
    const response = await send(method, `${this.path}/${route}`, {
      body,
      query: { ...query, dry_run: dryRun },
      headers: ifMatch ? { "If-Match": ifMatch } : {},
    });
    const etag = response.headers.get("ETag") ?? "";
    return { change: parseExact(await response.text()), etag };
  }
}
