// From a file to a plan, in four steps. Nothing is written until the third is
// confirmed, and then the items, limits and settings go in as one write.

import { isProblem } from "../api/http.js";
import { setTexts } from "../dom.js";
import { Form } from "../forms/form.js";
import { current, goTo } from "../place.js";
import { RULES } from "../rules.js";
import { SAMPLE_BUDGET, prepareSampleBudget } from "../sample/budget.js";
import { isSampleOnShow } from "../sample/player.js";
import { attempt } from "../toast.js";
import { recallWords, rememberWords, sourceOnShow } from "../vocabulary.js";
import {
  fileOptions,
  fitBudget,
  importOptions,
  offerPolicies,
  startBudget,
} from "./budget.js";
import {
  columnChoices,
  layoutOptions,
  readerOptions,
  showColumns,
} from "./columns.js";
import { save } from "./download.js";
import { onDrop } from "./drop.js";
import { showPreview, showReasons, showResult } from "./outcome.js";
import { ruleOptions } from "./rules.js";
import { ROWS_SHOWN } from "./table.js";

/** @import { Change, Inspection, Query, Tally } from "../api/types.js" */
/** @import { Rule } from "../rules.js" */

/**
 * What the steps start out with.
 * @typedef {{choices: Query, rules: Rule[]}} Preset
 */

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
  /**
   * The header of the names, where the ids are codes.
   * @type {string | undefined}
   */
  #nameColumn;
  /** @type {Preset} */
  #preset = { choices: {}, rules: [] };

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
      if (file && this.dialog.open && this.#step !== "plan") {
        if (this.#inspection) this.#preset.choices = columnChoices();
        return this.#take(file);
      }
      // A user's list does not belong among a sample's made-up items.
      if (current().name === SAMPLE_BUDGET || (await isSampleOnShow())) {
        goTo("default");
        recallWords();
      }
      const choices = sourceOnShow()?.choices ?? {};
      await this.#begin(file, { choices, rules: [] });
    });
  }

  startSample() {
    attempt(async () => {
      const { file, preset } = await prepareSampleBudget();
      goTo(SAMPLE_BUDGET);
      await this.#begin(file, preset);
    });
  }

  /**
   * @param {File | undefined} file
   * @param {Preset} preset
   */
  async #begin(file, preset) {
    this.#preset = preset;
    this.#budgeted = undefined;
    this.open({ knapsack: current().name }, {});
    this.part("details").removeAttribute("open");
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
      super.labelOf(name) ?? RULES[/** @type {keyof RULES} */ (name)]?.label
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
    showColumns(inspection, this.#preset.choices);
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
        return Promise.all([knapsack.overview(), knapsack.declared()]);
      },
      ([overview, declared]) => {
        if (!this.#budgeted) {
          startBudget(inspection, overview, declared, this.#preset.rules);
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
    return { ...readerOptions(), ...ruleOptions(), ...fileOptions() };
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
        const query = { ...this.#query(), list: true };
        const written = await knapsack.import(file, query, { dryRun: true });
        const shown = { ...this.#reading(), rows: ROWS_SHOWN };
        const rows = await knapsack.planRows(shown, file);
        return { before, rows, change: written.change };
      },
      ({ before, rows, change }) => {
        // All of the preview holds only if nothing was written since its first read.
        this.#previewedAt = before.cursor;
        this.#nameColumn = rows.name_column;
        const notes = (change.notes ?? []).map(
          (note) => `${this.inOwnWords(note)}.`,
        );
        showPreview(before, change, rows, importOptions(), notes);
        this.#show("preview");
        then?.();
      },
    );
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
    const { columns } = /** @type {Tally} */ (change.import);
    const { id, weight, value, pinned } = columns;
    const others = (this.#inspection?.header ?? []).filter(
      (header) => ![id, weight, value, pinned].includes(header),
    );
    rememberWords(this.knapsack.name, {
      revision: change.revision,
      columns: { ...columns, name: this.#nameColumn },
      others,
      choices: columnChoices(),
    });
    // Every panel is drawn again, in the file's words.
    if (this.knapsack === current()) goTo(this.knapsack.name);
    showResult(change);
    this.#show("plan");
    const [knapsack, file] = [this.knapsack, this.#file];
    const query = { ...this.#reading(), rows: ROWS_SHOWN, if_funded: true };
    showReasons(() => knapsack.planRows(query, file), columns);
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
