// What came of the last action.

import { Silence } from "./api/http.js";
import { find, setTexts } from "./dom.js";
import { messageOf } from "./errors.js";

const SHOWN_MS = 6000;

const toast = find("#toast");
let timer = 0;
/**
 * The error on show.
 * @type {unknown}
 */
let failure;

/**
 * @param {string} text
 * @param {"brief" | "error"} [kind] Only a brief one goes by itself.
 */
export function tell(text, kind = "brief") {
  failure = undefined;
  toast.dataset.kind = text && kind;
  setTexts(toast, { message: text });
  clearTimeout(timer);
  if (text && kind === "brief") timer = window.setTimeout(tell, SHOWN_MS, "");
}

/** @param {unknown} error */
export function tellError(error) {
  tell(messageOf(error), "error");
  failure = error;
}

/**
 * Runs an action that has no form to show its error in.
 * @param {() => Promise<unknown>} action
 */
export function attempt(action) {
  action().catch(tellError);
}

// The page then shows whether a write was made.
document.addEventListener("live", () => failure instanceof Silence && tell(""));
find("#toast button").addEventListener("click", () => tell(""));
