// Changing a knapsack's settings and rules. Only what the user changed is sent,
// since the rest could undo what somebody else has set meanwhile.

import { find } from "../dom.js";
import { current } from "../place.js";
import { RuleList, titleOf } from "../rules/list.js";
import {
  BOUNDS,
  isSame,
  measureFor,
  measuresAgree,
  namesOf,
  optionsOf,
  patternOf,
  rulesIn,
} from "../rules/rule.js";
import { attempt } from "../toast.js";
import { measureOf, metaColumns, sheet } from "../vocabulary.js";
import { addSettings, amountsIn, isShare, settingsIn } from "./fields.js";
import { WriteForm } from "./write.js";

/** @import { Bound, Config, Measure } from "../api/types.js" */
/** @import { Rule } from "../rules/rule.js" */

const form = new WriteForm("#settings-form");
const named = addSettings(form);
const ruleList = new RuleList(form.part("#settings-rules"), () => {
  return metaColumns().find((column) => column !== sheet().columns.name);
});
form.part(".limits").before(form.part("#settings-rules"));

/** @param {Record<string, string>} [proposed] Fields to show as edited. */
export async function openSettings(proposed = {}) {
  const knapsack = current();
  const config = await knapsack.config();
  const rules = showRules(config);
  const before = entered(config);
  form.part("#destroy").hidden = knapsack.name === "default";
  const {
    capacity,
    epsilon,
    policy,
    seed,
    fill,
    max_evictions,
    preempt_ratio,
  } = config;
  const opened = {
    capacity,
    epsilon,
    policy,
    seed,
    fill,
    max_evictions,
    preempt_ratio,
  };
  form.openWrite(
    { action: "Save" },
    { ...opened, ...proposed },
    async (terms) => {
      const settings = await settingsIn(form);
      const patch = patchBetween(
        new Map(Object.entries(opened)),
        new Map(Object.entries(settings)),
      );
      const after = entered(config);
      refuseUnmeasured(config, after);
      /** @param {Bound} bound */
      const edited = (bound) => {
        const amounts = patchBetween(before[bound], after[bound]);
        for (const [name, text] of after[bound]) {
          if (patch.has("capacity") && isShare(text)) amounts.set(name, text);
        }
        return amountsIn(form, amounts, settings.capacity);
      };
      const body = {
        ...Object.fromEntries(patch),
        limits: await edited("limits"),
        minimums: await edited("minimums"),
        ...layoutPatch(config, rules, after),
      };
      return knapsack.configure(body, terms);
    },
  );
}

/**
 * Each limit and minimum is shown once: as a rule if it is one, or else by name.
 * @param {Config} config
 */
function showRules(config) {
  const rules = rulesIn(config);
  const { weight, value } = sheet(config).columns;
  const columns = [...metaColumns(config), weight, value].filter(
    (name) => typeof name === "string",
  );
  ruleList.show(rules, columns);
  form.part("#settings-rules").hidden = columns.length + rules.length === 0;
  for (const bound of BOUNDS) {
    const ruled = namesOf(rules, bound);
    named[bound].show([...config[bound]].filter(([name]) => !ruled.has(name)));
  }
  return ruleList.entered();
}

/**
 * The rules in the form, and every limit and minimum with its amount as typed.
 * @param {Config} config
 */
function entered(config) {
  const rules = ruleList.read();
  for (const rule of rules) {
    const { count, value, sum } = measureFor(rule, sheet(config));
    if (isShare(rule.amount) && (count || value || sum)) {
      throw new Error(
        `A percentage is a share of the budget, so “${titleOf(rule)}” needs an amount.`,
      );
    }
  }
  /** @param {Bound} bound */
  const typed = (bound) => {
    const amounts = named[bound].read();
    for (const [name, { amount }] of namesOf(rules, bound))
      amounts.set(name, amount);
    return amounts;
  };
  return { rules, limits: typed("limits"), minimums: typed("minimums") };
}

/** @typedef {ReturnType<typeof entered>} Entered */

/**
 * A limit that is only named after a column would seem to bind, and would not.
 * @param {Config} config
 * @param {Entered} after
 */
function refuseUnmeasured(config, after) {
  for (const bound of BOUNDS) {
    const ruled = namesOf(after.rules, bound);
    for (const name of after[bound].keys()) {
      if (config[bound].has(name) || ruled.has(name) || measureOf(name, config))
        continue;
      const [stem = ""] = name.split("/");
      const column = metaColumns(config).find((column) => isSame(column, stem));
      if (column) {
        const remedy = `Remove it, and press “Add a rule” to bind the column “${column}”.`;
        throw new Error(`No item would use “${name}”. ${remedy}`);
      }
    }
  }
}

/**
 * The measures that the rules now need, and the options for the next import.
 * @param {Config} config
 * @param {Rule[]} old
 * @param {Entered} after
 */
function layoutPatch(config, old, { rules, limits, minimums }) {
  if (JSON.stringify(old) === JSON.stringify(rules)) return {};
  const names = [...limits.keys(), ...minimums.keys()];
  /** @type {Map<string, Measure | null>} */
  const measures = new Map();
  for (const pattern of old.map((rule) => patternOf(rule, old))) {
    const isRead = names.some(
      (name) => measureOf(name, config)?.pattern === pattern,
    );
    if (!isRead) measures.set(pattern, null);
  }
  for (const rule of rules) {
    const [pattern, measure] = [
      patternOf(rule, rules),
      measureFor(rule, sheet(config)),
    ];
    const live = measureOf(pattern, config)?.measure;
    if (!live || !measuresAgree(live, measure)) measures.set(pattern, measure);
  }
  const options = { ...sheet(config).options, ...optionsOf(rules) };
  return {
    measures: Object.fromEntries(measures),
    sheet: config.sheet && { ...config.sheet, options },
  };
}

/**
 * What differs, with null for what is gone.
 * @template T
 * @param {Map<string, T>} before
 * @param {Map<string, T>} after
 */
function patchBetween(before, after) {
  /** @type {Map<string, T | null>} */
  const patch = new Map();
  for (const name of new Set([...before.keys(), ...after.keys()])) {
    const value = after.get(name) ?? null;
    if (String(before.get(name) ?? null) !== String(value))
      patch.set(name, value);
  }
  return patch;
}

for (const opener of [find("#settings"), find("#limits button")]) {
  opener.addEventListener("click", () => attempt(openSettings));
}
