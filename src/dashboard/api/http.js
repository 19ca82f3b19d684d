// Requests, their token, and their errors.

import { parseExact } from "./json.js";

/** @import { Amount, Query } from "./types.js" */

const TOKEN_KEY = "steadypack-token";

/** A refusal, in the server's own words. */
export class Problem extends Error {
  /** @param {{code: string, detail: string, name?: string, pinned?: Amount, limit?: Amount}} body */
  constructor(body) {
    super(body.detail);
    this.code = body.code;
    this.facts = body;
  }
}

/** A request whose answer did not come, or not all of it. */
export class Silence extends Error {
  /**
   * @param {boolean} mayWrite
   * @param {unknown} cause
   */
  constructor(mayWrite, cause) {
    const doubt = mayWrite
      ? "Your change may have been made, and it is safe to send it again."
      : "";
    super(`The server did not answer. ${doubt}`.trim(), { cause });
    /** What is left to say once the server is back. */
    this.doubt = doubt;
  }
}

/** An idempotency key. `randomUUID` is missing from a page that has no TLS. */
export const newKey = () =>
  crypto.getRandomValues(new Uint32Array(4)).join("-");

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
 * @property {boolean} [mayWrite]
 * @property {string} [verbatim] A key of the answer that is to stay JSON text.
 */

/**
 * @param {string} method
 * @param {string} path Relative to the page, so a proxy may add a prefix.
 * @param {Options} [options]
 */
export async function send(method, path, options = {}) {
  const { query, body, signal } = options;
  const url = new URL(path, document.baseURI);
  for (const [name, value] of Object.entries(query ?? {})) {
    for (const each of [value ?? []].flat())
      url.searchParams.append(name, String(each));
  }
  const headers = { ...bearer(token.get()), ...options.headers };
  const init = { method, headers, body, signal };
  const request = fetch(url, { ...init, cache: "no-store" });
  const response = await heard(request, options);
  if (!response.ok) throw await refusal(response, options);
  return response;
}

/**
 * @template T
 * @param {Promise<T>} answer
 * @param {Options} options
 */
function heard(answer, { signal, mayWrite = false }) {
  return answer.catch((cause) => {
    signal?.throwIfAborted();
    throw new Silence(mayWrite, cause);
  });
}

/**
 * @param {Response} response
 * @param {Options} [options] Those of its request.
 */
export async function answerOf(response, options = {}) {
  return parseExact(await heard(response.text(), options), options.verbatim);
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
  return answerOf(await send("GET", path, options), options);
}

/**
 * @param {Response} response
 * @param {Options} options
 */
async function refusal(response, options) {
  const { headers, status, statusText } = response;
  if (headers.get("Content-Type")?.includes("problem+json")) {
    return new Problem(await answerOf(response));
  }
  // A proxy answers so when it has lost the server.
  if (status >= 502) return new Silence(options.mayWrite ?? false, status);
  return new Error(`The server answered ${status} ${statusText}.`);
}
