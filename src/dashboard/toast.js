// What came of the last action.

import { find, setTexts } from "./dom.js";
import { messageOf } from "./words.js";

const SHOWN_MS = 6000;

const toast = find("#toast");
let timer = 0;

/**
 * @param {string} text
 * @param {"brief" | "error"} [kind] Only a brief one goes by itself.
 */
export function tell(text, kind = "brief") {
  toast.dataset.kind = text && kind;
  setTexts(toast, { message: text });
  clearTimeout(timer);
  if (text && kind === "brief") timer = window.setTimeout(tell, SHOWN_MS, "");
}

/**
 * Runs an action that has no form to show its error in.
 * @param {() => Promise<unknown>} action
 */
export function attempt(action) {
  action().catch((error) => tell(messageOf(error), "error"));
}

find("#toast button").addEventListener("click", () => tell(""));
