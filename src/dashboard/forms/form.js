// A form in a modal dialog, which shows the error if its action fails.

import { isProblem } from "../api/http.js";
import { find, setTexts } from "../dom.js";
import { current } from "../place.js";
import { tell } from "../toast.js";
import { messageOf, sentence } from "../words.js";

export class Form {
  dialog;
  form;
  /**
   * Notes on the amounts of the latest task that could have meant something else.
   * @type {Set<string>}
   */
  doubts = new Set();
  #submit = async () => {};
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
   * @param {string} text
   * @param {string} label
   */
  async amount(text, label) {
    try {
      const { amount, note } = await current().amount(text);
      if (note) this.doubts.add(sentence(note));
      return amount;
    } catch (error) {
      if (!isProblem(error, "invalid_parameter")) throw error;
      const message = `The ${label.toLowerCase()} ${error.message}.`;
      throw new Error(message, { cause: error });
    }
  }

  /**
   * @param {Record<string, string>} texts `action` names the submit button.
   * @param {Record<string, string | boolean>} values
   * @param {() => Promise<void>} [submit]
   */
  open(texts, values, submit = async () => {}) {
    this.#submit = submit;
    this.moveOn();
    this.form.reset();
    setTexts(this.form, texts);
    for (const [name, value] of Object.entries(values)) {
      if (typeof value === "boolean") this.field(name).checked = value;
      else this.field(name).value = value;
    }
    if (!this.dialog.open) this.dialog.showModal();
  }

  /** Stops waiting for the task under way. */
  moveOn() {
    this.#moves += 1;
    this.#setBusy(false);
    this.showError("");
  }

  /** @param {string} error */
  showError(error) {
    setTexts(this.form, { error });
    if (error) this.part(".error").scrollIntoView({ block: "nearest" });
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
      if (isStillOpen()) this.showError(messageOf(error));
      else tell(messageOf(error), "error");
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
