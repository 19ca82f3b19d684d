// A form in a modal dialog, which shows the error if its action fails.

import { Silence, isProblem, newKey } from "../api/http.js";
import { find, setTexts } from "../dom.js";
import { messageOf } from "../errors.js";
import { current } from "../place.js";
import { tellError } from "../toast.js";
import { sentence } from "../words.js";

/** @import { Amount } from "../api/types.js" */

export class Form {
  dialog;
  form;
  /**
   * Notes on the amounts of the latest task that could have meant something else.
   * @type {Set<string>}
   */
  doubts = new Set();
  knapsack = current();
  /** Stays until the user moves on or edits, so a second press writes once. */
  key = newKey();
  #submit = async () => {};
  /**
   * The error on show.
   * @type {unknown}
   */
  #failure;
  /** How often the user has moved on, and left a task behind. */
  #moves = 0;

  /** @param {string} selector */
  constructor(selector) {
    this.dialog = find(selector, HTMLDialogElement);
    this.form = find("form", HTMLFormElement, this.dialog);
    const footer = find("#form-footer", HTMLTemplateElement);
    this.form.append(footer.content.cloneNode(true));
    this.part(".cancel").addEventListener("click", () => this.dialog.close());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      this.submit();
    });
    this.form.addEventListener("input", () => (this.key = newKey()));
    document.addEventListener("live", () => {
      if (this.#failure instanceof Silence) this.showError(this.#failure.doubt);
    });
  }

  submit() {
    this.run(this.#submit, () => this.dialog.close());
  }

  /** @param {string} selector */
  part(selector) {
    return find(selector, HTMLElement, this.form);
  }

  /** @param {string} name */
  field(name) {
    return /** @type {HTMLInputElement} */ (this.part(`[name=${name}]`));
  }

  /** @param {string} name */
  text(name) {
    return this.field(name).value.trim();
  }

  /**
   * The server reads what was typed, so every field takes what an import does.
   * @param {Amount} text
   * @param {string} label
   */
  async amount(text, label) {
    try {
      const { amount, note } = await this.knapsack.amount(text);
      if (note) this.doubts.add(sentence(note));
      return String(amount);
    } catch (error) {
      if (!isProblem(error, "invalid_parameter")) throw error;
      const message = `The ${label.toLowerCase()} ${error.message}.`;
      throw new Error(message, { cause: error });
    }
  }

  /**
   * @param {Record<string, string>} texts `action` names the submit button.
   * @param {Record<string, Amount | boolean | undefined>} values
   * @param {() => Promise<void>} [submit]
   */
  open(texts, values, submit = async () => {}) {
    this.#submit = submit;
    this.knapsack = current();
    this.moveOn();
    this.form.reset();
    setTexts(this.form, texts);
    for (const [name, value] of Object.entries(values)) {
      if (typeof value === "boolean") this.field(name).checked = value;
      else this.field(name).value = String(value ?? "");
    }
    if (!this.dialog.open) this.dialog.showModal();
  }

  /** Stops waiting for the task under way. */
  moveOn() {
    this.#moves += 1;
    this.key = newKey();
    this.#setBusy(false);
    this.showError("");
  }

  /** @param {string} error */
  showError(error) {
    this.#failure = undefined;
    setTexts(this.form, { error: this.inOwnWords(error) });
    if (error) this.part(".error").scrollIntoView({ block: "nearest" });
  }

  /**
   * The server names an option as `name`, and a field as `name:` at the start.
   * Here each goes by its label.
   * @param {string} message
   */
  inOwnWords(message) {
    const worded = message.replace(
      /`(\w+)`|^(\w+)(?=: )/g,
      (text, option, field) => {
        const label = this.labelOf(option ?? field);
        return label ? `“${label}”` : text;
      },
    );
    return worded.replace(/^./gm, (letter) => letter.toUpperCase());
  }

  /** @param {string} name */
  labelOf(name) {
    const label = this.form.querySelector(`label:has([name="${name}"]) > span`);
    return label?.textContent?.replace(/\s+/g, " ").trim();
  }

  /**
   * Runs one task at a time. If the user has moved on, its error is still told.
   * @template T
   * @param {() => Promise<T>} task
   * @param {(result: T) => void} finish Skipped if the user has moved on.
   */
  async run(task, finish) {
    if (this.form.ariaBusy === "true") return;
    const moves = this.#moves;
    const isStillOpen = () => this.dialog.open && moves === this.#moves;
    this.#setBusy(true);
    this.doubts.clear();
    this.showError("");
    try {
      const result = await task();
      if (isStillOpen()) finish(result);
    } catch (error) {
      if (isStillOpen()) {
        this.showError(messageOf(error));
        this.#failure = error;
      } else {
        tellError(error);
      }
    }
    if (moves === this.#moves) this.#setBusy(false);
  }

  /**
   * The buttons are not truly disabled, which would drop the focus.
   * @param {boolean} isBusy
   */
  #setBusy(isBusy) {
    this.form.ariaBusy = String(isBusy);
    for (const selector of [".preview", "[type=submit]"]) {
      this.part(selector).ariaDisabled = String(isBusy);
    }
  }
}
