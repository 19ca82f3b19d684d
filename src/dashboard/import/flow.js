// From a file to a plan, in four steps. Nothing is written until the third is
// confirmed, and then the items, limits and settings go in as one write.

import { isProblem } from "../api/http.js";
import { inspect } from "../api/knapsack.js";
import { setTexts } from "../dom.js";
import { Form } from "../forms/form.js";
import { current, goTo } from "../place.js";
import { isSampleOnShow } from "../sample/player.js";
import { attempt } from "../toast.js";
import { importOptions, ruleOptions, showBudget } from "./budget.js";
import { layoutOptions, readerOptions, showColumns } from "./columns.js";
import { save } from "./download.js";
import { onDrop } from "./drop.js";
import { inFormWords, showPreview, showResult } from "./outcome.js";

/** @import { Inspection, Query } from "../api/types.js" */

/** Each step, and what its main button says. */
const STEPS = {
  columns: "Next",
  budget: "Preview",
  preview: "Confirm",
  plan: "Download the plan",
};

/** @typedef {keyof STEPS} Step */

class ImportFlow extends Form {
  #knapsack = current();
  /** @type {Step} */
  #step = "columns";
  /** A copy, so that saving the file again cannot change what was previewed. */
  #file = new File([], "");
  /** @type {Inspection | undefined} */
  #inspection;
  /** Going back and forth keeps the budget, unless the table has changed. */
  #hasBudget = false;
  #previewedAt = "";

  constructor() {
    super("#import-form");
    /** @type {(selector: string, action: () => void) => void} */
    const onClick = (selector, action) =>
      this.part(selector).addEventListener("click", action);
    this.part("[type=submit]").before(this.part(".back"));
    onClick(".back", () =>
      this.#show(this.#step === "preview" ? "budget" : "columns"),
    );
    onClick(".anyway", () => this.#confirm(undefined));
    onClick(".csv", () => this.#download("csv"));
    // The second click of a double one would confirm a preview unseen.
    this.part("[type=submit]").addEventListener("click", (event) => {
      if (event.detail > 1) event.preventDefault();
    });
    this.form.addEventListener("input", () => this.moveOn());
    this.form.addEventListener("change", ({ target }) => {
      const { files, classList } = /** @type {HTMLInputElement} */ (target);
      if (files?.[0]) this.start(files[0]);
      else if (classList.contains("layout")) this.#inspect();
    });
  }

  /** @param {File} [file] */
  start(file) {
    attempt(async () => {
      // A user's list does not belong among the sample's made-up jobs.
      if (await isSampleOnShow()) goTo("default");
      this.#knapsack = current();
      this.#file = new File(
        file ? [await file.arrayBuffer()] : [],
        file?.name ?? "",
      );
      this.dialog.dataset.hasFile = String(file !== undefined);
      this.open({ knapsack: this.#knapsack.name, file: this.#file.name }, {});
      this.part("details").removeAttribute("open");
      this.#setInspection(undefined);
      this.#show("columns");
      if (file) this.#inspect();
    });
  }

  submit() {
    if (this.#step === "columns") this.#checkRows();
    else if (this.#step === "budget") this.#preview();
    else if (this.#step === "preview") this.#confirm(this.#previewedAt);
    else this.#download("xlsx");
  }

  /** @param {string} error */
  showError(error) {
    const remedies = [...error.matchAll(/`(\w+)`/g)];
    const isFolded = remedies.some(([, name]) =>
      this.form.querySelector(`details [name=${name}]`),
    );
    if (isFolded) this.part("details").setAttribute("open", "");
    super.showError(inFormWords(error));
  }

  /** @param {Step} shown */
  #show(shown) {
    this.moveOn();
    this.dialog.dataset.step = this.#step = shown;
    for (const step of Object.keys(STEPS)) {
      // The browser does not validate the fields of a disabled step.
      this.part(`#import-${step}`).toggleAttribute("disabled", step !== shown);
      this.part(`[data-step=${step}]`).ariaCurrent =
        step === shown ? "step" : null;
    }
    this.part(".anyway").hidden = true;
    this.part(".cancel").textContent = shown === "plan" ? "Close" : "Cancel";
    setTexts(this.form, { action: STEPS[shown] });
    this.part(`#import-${shown} [data-focus]`).focus({ preventScroll: true });
    this.dialog.scrollTop = 0;
  }

  /** @param {Inspection | undefined} inspection */
  #setInspection(inspection) {
    this.#inspection = inspection;
    this.#hasBudget = false;
    showColumns(inspection);
  }

  #inspect() {
    this.moveOn();
    this.run(
      () => inspect(this.#file, layoutOptions()),
      (inspection) => this.#setInspection(inspection),
    );
  }

  /** Bad rows are told here, beside the options that mend them. */
  #checkRows() {
    const [knapsack, inspection] = [this.#knapsack, this.#inspection];
    if (!inspection) return this.#inspect();
    this.run(
      async () => {
        await knapsack
          .import(this.#file, readerOptions(), { dryRun: true })
          .catch((error) => {
            // Any other refusal may be cured by the settings, which come next.
            const codes = ["invalid_file", "invalid_parameter"];
            if (codes.some((code) => isProblem(error, code))) throw error;
          });
        return Promise.all([knapsack.overview(), knapsack.declaredLimits()]);
      },
      ([overview, limits]) => {
        if (!this.#hasBudget) showBudget(inspection, overview, limits);
        this.#hasBudget = true;
        this.#show("budget");
      },
    );
  }

  /** @returns {Query} */
  #query() {
    return { ...readerOptions(), ...ruleOptions(), ...importOptions() };
  }

  /** @param {() => void} [then] */
  #preview(then) {
    const query = { ...this.#query(), list: true };
    this.run(
      () =>
        Promise.all([
          this.#knapsack.overview(),
          this.#knapsack.import(this.#file, query, { dryRun: true }),
        ]),
      ([before, { change, at }]) => {
        this.#previewedAt = at;
        showPreview(before, change, importOptions());
        this.#show("preview");
        then?.();
      },
    );
  }

  /** @param {string | undefined} at */
  #confirm(at) {
    this.run(
      () =>
        this.#knapsack
          .import(this.#file, this.#query(), { at })
          .catch((error) => {
            if (!isProblem(error, "stale_revision") || !this.dialog.open)
              throw error;
          }),
      (written) => {
        if (!written) return this.#previewAgain();
        document.dispatchEvent(new Event("written"));
        showResult(written.change);
        this.#show("plan");
      },
    );
  }

  #previewAgain() {
    this.moveOn();
    this.#preview(() => {
      // Where writes never pause, no preview would ever be confirmed.
      this.part(".anyway").hidden = false;
      this.showError(
        "The knapsack has changed since the preview, so nothing was written. This is a new preview.",
      );
    });
  }

  /** @param {"xlsx" | "csv"} output */
  #download(output) {
    const query = { ...readerOptions(), ...ruleOptions(), output };
    const stem = this.#file.name.replace(/\.\w+$/, "");
    this.run(
      () => this.#knapsack.plan(query, this.#file),
      (plan) => save(plan, `${stem}-plan.${output}`),
    );
  }
}

const flow = new ImportFlow();
onDrop((file) => flow.start(file));
for (const opener of document.querySelectorAll("#import, #welcome-import")) {
  opener.addEventListener("click", () => flow.start());
}
