// A form that writes to a knapsack, and can show the change first.

import { isProblem, newKey } from "../api/http.js";
import { html, setTexts } from "../dom.js";
import { IDS_PREVIEWED, abridge, chips, describe } from "../panels/diff.js";
import { tell } from "../toast.js";
import { words } from "../vocabulary.js";
import { conflictOf, figure, percent, unmetOf, usage } from "../words.js";
import { Form } from "./form.js";

/** @import { Amount, Change, Terms, Written } from "../api/types.js" */

/** @typedef {(terms: Terms) => Promise<Written>} Write */

export class WriteForm extends Form {
  /** @type {Write | undefined} */
  #write;
  #action = "";
  /**
   * Where the preview on show was made. The write is then made only if the
   * knapsack has not moved on, so it is the change that the user saw.
   * @type {string | undefined}
   */
  #previewed;
  #edits = 0;

  /** @param {string} selector */
  constructor(selector) {
    super(selector);
    this.part(".preview").hidden = false;
    this.part(".preview").addEventListener("click", () => this.preview());
    this.form.addEventListener("input", () => this.#dropPreview());
  }

  /**
   * @param {Record<string, string> & {action: string}} texts
   * @param {Record<string, Amount | boolean | undefined>} values
   * @param {Write} write
   */
  openWrite(texts, values, write) {
    this.#write = write;
    this.#action = texts.action;
    this.#dropPreview();
    this.open(texts, values, () => this.#commit(write));
  }

  preview() {
    const [write, edits] = [this.#write, this.#edits];
    if (!write || !this.form.reportValidity()) return;
    this.run(
      () => write({ dryRun: true }),
      ({ change, at }) => {
        if (edits !== this.#edits) return;
        this.#previewed = at;
        this.key = newKey();
        this.part(".outcome").replaceChildren(
          ...outcome(change),
          html("p", {}, ...this.doubts),
        );
        setTexts(this.form, { action: "Confirm" });
      },
    );
  }

  /** @param {Write} write */
  async #commit(write) {
    try {
      const { change } = await write({ at: this.#previewed, key: this.key });
      announce(change, this.doubts);
    } catch (error) {
      if (!isProblem(error, "stale_revision")) throw error;
      this.#dropPreview();
      this.part(".preview").focus();
      const advice = "Preview again, or go ahead without one.";
      const cause =
        "The knapsack has changed since the preview, so this press wrote nothing.";
      throw new Error(`${cause} ${advice}`, { cause: error });
    }
  }

  #dropPreview() {
    this.#edits += 1;
    this.#previewed = undefined;
    this.part(".outcome").replaceChildren();
    setTexts(this.form, { action: this.#action });
  }
}

/**
 * Tells the user of a write that they made, and the panels that wait for one.
 * @param {Change} change
 * @param {Iterable<string>} [doubts]
 */
export function announce(change, doubts = []) {
  document.dispatchEvent(new Event("written"));
  const made = `Revision ${change.revision}: ${describe(abridge(change))}.`;
  tell([made, ...doubts].join("\n"));
}

/** @param {Change} change */
function outcome(change) {
  const diff = abridge(change, IDS_PREVIEWED);
  const { weight, capacity, value, certified_ratio } = change.solution;
  const quality = change.optimal
    ? "which is the best possible"
    : `${percent(certified_ratio)} of the bound`;
  const totals =
    `${words().weight} ${usage(weight, capacity)}. ` +
    `${words().value} ${figure(value)}, ${quality}.`;
  return [
    html("b", {}, `Preview: ${describe(diff)}`),
    chips(diff),
    html("p", {}, totals),
    html("p", { class: "hurt" }, unmetOf(change.solution)),
    html("p", { class: "hurt" }, conflictOf(change)),
  ];
}
