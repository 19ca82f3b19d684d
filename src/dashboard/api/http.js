// Requests, their token, and their errors.

import { parseExact } from "./json.js";

/** @import { Query } from "./types.js" */

const TOKEN_KEY = "steadypack-token";

/** A refusal, in the server's own words. */
export class Problem extends Error {
  /** @param {{code: string, detail: string}} body */
  constructor(body) {
    super(body.detail);
    this.code = body.code;
  }
}

/**
 * @param {unknown} error
 * @param {string} code
 * @returns {error is Problem}
 */
export function isProblem(error, code) {
  return error instanceof Problem && error.code === code;
}

/** The bearer token. It lasts as long as the tab. */
export const token = {
  get: () => sessionStorage.getItem(TOKEN_KEY) ?? "",
  /** @param {string} text */
  set: (text) => sessionStorage.setItem(TOKEN_KEY, text),
};

/**
 * @typedef {object} Options
 * @property {Query} [query]
 * @property {BodyInit} [body]
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 * @property {boolean} [mayWrite] By default, any method but GET may.
 */

/**
 * @param {string} method
 * @param {string} path Relative to the page, so a proxy may add a prefix.
 * @param {Options} [options]
 */
export async function send(method, path, options = {}) {
  const { query, mayWrite = method !== "GET", ...init } = options;
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(query ?? {})) {
    for (const each of [value ?? []].flat())
      url.searchParams.append(name, String(each));
  }
  const headers = { ...bearer(token.get()), ...init.headers };
  const request = fetch(url, { ...init, method, headers, cache: "no-store" });
  const response = await request.catch((cause) => {
    init.signal?.throwIfAborted();
    const doubt = mayWrite ? " The write may have been made." : "";
    throw new Error(`The server did not answer.${doubt}`, { cause });
  });
  if (!response.ok) throw await refusal(response);
  return response;
}

/**
 * @param {string} text
 * @returns {Record<string, string>}
 */
export function bearer(text) {
  return text ? { Authorization: `Bearer ${text}` } : {};
}

/**
 * @param {string} path
 * @param {Options} [options]
 */
export async function read(path, options) {
  const response = await send("GET", path, options);
  return parseExact(await response.text());
}

/** @param {Response} response */
async function refusal(response) {
  const isOurs = response.headers.get("Content-Type")?.includes("problem+json");
  return isOurs
    ? new Problem(await response.json())
    : new Error(
        `The server answered ${response.status} ${response.statusText}.`,
      );
}
