// Requests, their token, and their errors.

import { parseExact } from "./json.js";

/** @import { Query } from "./types.js" */

const TOKEN_KEY = "steadypack-token";

/** A refusal, in the server's own words. */
export class Problem extends Error {
  /** @param {{code: string, detail: string, oldest_revision?: number}} body */
  constructor(body) {
    super(body.detail);
    this.code = body.code;
    this.oldestRevision = body.oldest_revision;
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
 */

/**
 * @param {string} method
 * @param {string} path Relative to the page, so a proxy may add a prefix.
 * @param {Options} [options]
 */
export async function send(method, path, { query, ...init } = {}) {
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(query ?? {})) {
    if (value !== undefined) url.searchParams.set(name, String(value));
  }
  const headers = { ...bearer(token.get()), ...init.headers };
  const request = fetch(url, { ...init, method, headers, cache: "no-store" });
  const response = await request.catch((cause) => {
    init.signal?.throwIfAborted();
    const doubt = method === "GET" ? "" : " The write may have been made.";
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
