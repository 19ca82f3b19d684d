// From a file to a plan, in four steps. Nothing is written until the third is
// confirmed, and then the items, limits and settings go in as one write.

import { isProblem } from "../api/http.js";
import { setTexts } from "../dom.js";
import { Form } from "../forms/form.js";
import { current, goTo } from "../place.js";
import { KINDS } from "../rules/rule.js";
import { SAMPLE_BUDGET, prepareSampleBudget } from "../sample/budget.js";
import { isSampleOnShow } from "../sample/player.js";
import { attempt } from "../toast.js";
import { sheet } from "../vocabulary.js";
import {
  fitBudget,
  importOptions,
  offerPolicies,
  ruleOptions,
  startBudget,
} from "./budget.js";
import {
  columnChoices,
  layoutOptions,
  readerOptions,
  showColumns,
  startColumns,
} from "./columns.js";
import { save } from "./download.js";
import { onDrop } from "./drop.js";
import { showPreview } from "./preview.js";
import { showResult } from "./result.js";
import { ROWS_SHOWN } from "./table.js";

/** @import { Change, Inspection, Query } from "../api/types.js" */
/** @import { Rule } from "../rules/rule.js" */
/** @import { Earlier } from "./columns.js" */

/** Each step, and what its main button says. */
const STEPS = {
  columns: "Next",
  budget: "Preview",
  preview: "Confirm",
  plan: "Download the plan",
};

/** @typedef {keyof STEPS} Step */

class ImportFlow extends Form {
  /** @type {Step} */
  #step = "columns";
  /** A copy, so that saving the file again cannot change what was previewed. */
  #file = new File([], "");
  /** @type {Inspection | undefined} */
  #inspection;
  /**
   * The table that the second step was last shown for. Going back and forth
   * keeps what was entered there, even with another file.
   * @type {Inspection | undefined}
   */
  #budgeted;
  #previewedAt = "";
  /** Whether the knapsack was empty at the preview, and so has promised nothing. */
  #isFirst = false;
  /** @type {Earlier} */
  #earlier = { options: {}, header: [] };
  /**
   * The rules to start out with, in a knapsack that has none.
   * @type {Rule[]}
   */
  #suggested = [];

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
    onClick("#import-absent button", () => this.#deleteAbsent());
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
      if (file && this.dialog.open && this.#step !== "plan") {
        this.#earlier = columnChoices() ?? this.#earlier;
        return this.#take(file);
      }
      // A user's list does not belong among a sample's made-up items.
      if (current().name === SAMPLE_BUDGET || (await isSampleOnShow())) {
        goTo("default");
      }
      await this.#begin(file, []);
    });
  }

  startSample() {
    attempt(async () => {
      const { file, rules } = await prepareSampleBudget();
      goTo(SAMPLE_BUDGET);
      await this.#begin(file, rules);
    });
  }

  /**
   * @param {File | undefined} file
   * @param {Rule[]} suggested
   */
  async #begin(file, suggested) {
    const { config } = await current().overview();
    this.#suggested = suggested;
    this.#budgeted = undefined;
    this.open({ knapsack: current().name }, {});
    this.#earlier = startColumns(sheet(config));
    await this.#take(file);
  }

  /** @param {File} [file] */
  async #take(file) {
    this.#setInspection(undefined);
    this.dialog.dataset.hasFile = String(file !== undefined);
    this.#show("columns");
    this.#file = new File(
      file ? [await file.arrayBuffer()] : [],
      file?.name ?? "",
    );
    setTexts(this.form, { file: this.#file.name });
    // The same file may be chosen again, once it is mended.
    this.field("file").value = "";
    if (file) this.#inspect();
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
    super.showError(error);
  }

  /** @param {string} name */
  labelOf(name) {
    return (
      super.labelOf(name) ?? KINDS[/** @type {keyof KINDS} */ (name)]?.label
    );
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
    showColumns(inspection, this.#earlier);
  }

  #inspect() {
    this.moveOn();
    this.run(
      () => this.knapsack.inspect(this.#file, layoutOptions()),
      (inspection) => this.#setInspection(inspection),
    );
  }

  /** Bad rows are told here, beside the options that mend them. */
  #checkRows() {
    const [knapsack, inspection] = [this.knapsack, this.#inspection];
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
        return Promise.all([knapsack.overview(), knapsack.config()]);
      },
      ([overview, config]) => {
        if (!this.#budgeted) {
          startBudget(inspection, overview, config, this.#suggested);
        }
        if (this.#budgeted !== inspection) fitBudget(inspection);
        this.#budgeted = inspection;
        offerPolicies();
        this.#show("budget");
      },
    );
  }

  /** @returns {Query} All that it takes to read the file. */
  #reading() {
    return { ...readerOptions(), ...ruleOptions() };
  }

  /** @returns {Query} */
  #query() {
    const options = importOptions();
    // With no promise to keep yet, there is no reason to give up any value.
    const optimize = this.#isFirst && options.policy === "sticky";
    return { ...this.#reading(), ...options, optimize };
  }

  /** @param {() => void} [then] */
  #preview(then) {
    const [knapsack, file] = [this.knapsack, this.#file];
    this.run(
      async () => {
        const before = await knapsack.overview();
        this.#isFirst = before.stats.items === 0;
        const query = { ...this.#query(), list: true, rows: ROWS_SHOWN };
        const { change } = await knapsack.import(file, query, { dryRun: true });
        return { before, change };
      },
      ({ before, change }) => {
        // All of the preview holds only if nothing was written since its first read.
        this.#previewedAt = before.cursor;
        const notes = (change.notes ?? []).map(
          (note) => `${this.inOwnWords(note)}.`,
        );
        showPreview(before, change, notes);
        this.#show("preview");
        then?.();
      },
    );
  }

  #deleteAbsent() {
    this.field("replace").checked = true;
    // Until the new preview comes, Confirm would send more than the old one shows.
    this.#show("budget");
    this.#preview();
  }

  /** @param {string | undefined} at */
  #confirm(at) {
    this.run(
      () =>
        this.knapsack
          .import(this.#file, this.#query(), { at, key: this.key })
          .catch((error) => {
            if (!isProblem(error, "stale_revision") || !this.dialog.open)
              throw error;
          }),
      (written) => {
        if (!written) return this.#previewAgain();
        this.#finish(written.change);
      },
    );
  }

  /** @param {Change} change */
  #finish(change) {
    const [knapsack, file] = [this.knapsack, this.#file];
    const query = { ...this.#reading(), rows: ROWS_SHOWN, if_funded: true };
    document.dispatchEvent(new Event("written"));
    showResult(change, () => knapsack.planRows(query, file));
    this.#show("plan");
  }

  #previewAgain() {
    this.moveOn();
    this.#preview(() => {
      // Where writes never pause, no preview would ever be confirmed.
      this.part(".anyway").hidden = false;
      this.showError(
        "The knapsack has changed since the preview, so this press wrote nothing. This is a new preview.",
      );
    });
  }

  /** @param {"xlsx" | "csv"} output */
  #download(output) {
    const query = { ...this.#reading(), output, if_funded: true };
    const stem = this.#file.name.replace(/\.\w+$/, "");
    this.run(
      () => this.knapsack.plan(query, this.#file),
      (plan) => save(plan, `${stem}-plan.${output}`),
    );
  }
}

const flow = new ImportFlow();
onDrop((file) => flow.start(file));
for (const opener of document.querySelectorAll(
  "#sample-budget, #welcome-budget",
)) {
  opener.addEventListener("click", () => flow.startSample());
}
for (const opener of document.querySelectorAll("#import, #welcome-import")) {
  opener.addEventListener("click", () => flow.start());
}
