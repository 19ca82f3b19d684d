// Creating a knapsack, changing its settings, improving it and deleting it.

import { shareOf } from "../api/amount.js";
import { Knapsack } from "../api/knapsack.js";
import { find } from "../dom.js";
import { current, goTo } from "../place.js";
import { attempt, tell } from "../toast.js";
import { rememberWords, words } from "../vocabulary.js";
import { counted } from "../words.js";
import { Amounts } from "./amounts.js";
import { Form } from "./form.js";
import { WriteForm } from "./write.js";

/** @import { Amount } from "../api/types.js" */

const creator = new Form("#create-form");
const configurer = new WriteForm("#settings-form");
const rebalancer = new WriteForm("#rebalance-form");
const optimizer = new WriteForm("#optimize-form");
const destroyer = new Form("#destroy-form");
const newRules = addSettings(creator);
const rules = addSettings(configurer);

/**
 * Gives a form the fields of the settings.
 * @param {Form} form
 */
function addSettings(form) {
  const fields = find("#settings-fields", HTMLTemplateElement).content;
  form.part(".settings").append(fields.cloneNode(true));
  return {
    limits: new Amounts(form.part(".limits"), "limit"),
    minimums: new Amounts(form.part(".minimums"), "minimum"),
  };
}

/** @param {Form} form */
async function settingsIn(form) {
  return {
    capacity: await form.amount(form.text("capacity"), words().capacity),
    epsilon: await form.amount(form.text("epsilon"), "ε"),
    policy: form.text("policy"),
    seed: Number(form.text("seed")),
    fill: form.field("fill").checked,
  };
}

/**
 * A patch that holds only what differs. Sending the rest too could undo what
 * somebody else set meanwhile.
 * @template T
 * @param {Map<string, T>} before
 * @param {Map<string, T>} after
 */
function patchBetween(before, after) {
  /** @type {Map<string, T | null>} */
  const patch = new Map();
  for (const name of before.keys()) {
    if (!after.has(name)) patch.set(name, null);
  }
  for (const [name, value] of after) {
    if (String(before.get(name)) !== String(value)) patch.set(name, value);
  }
  return patch;
}

/**
 * Reads the typed amounts of limits or minimums. As in an import, `25%` is a
 * share of the capacity.
 * @param {Form} form
 * @param {Map<string, Amount | null>} typed
 * @param {Amount} capacity
 */
async function amountsIn(form, typed, capacity) {
  if (typed.size === 0) return undefined;
  const amounts = new Map(typed);
  for (const [name, text] of typed) {
    if (text === null) continue;
    const amount = await form.amount(text, "amount");
    const isShare = /[%％]$/.test(String(text));
    amounts.set(name, isShare ? shareOf(amount, capacity) : amount);
  }
  return Object.fromEntries(amounts);
}

function openCreate() {
  newRules.limits.show([]);
  newRules.minimums.show([]);
  creator.open({ action: "Create" }, {}, async () => {
    const knapsack = new Knapsack(creator.text("name"));
    creator.knapsack = knapsack;
    const settings = await settingsIn(creator);
    /** @param {Amounts} fields */
    const read = (fields) =>
      amountsIn(creator, fields.read(), settings.capacity);
    const { isNew } = await knapsack.create({
      ...settings,
      limits: await read(newRules.limits),
      minimums: await read(newRules.minimums),
    });
    if (isNew) rememberWords(knapsack.name);
    const old = `“${knapsack.name}” was there already, with these settings.`;
    tell([...(isNew ? [] : [old]), ...creator.doubts].join("\n"));
    goTo(knapsack.name);
  });
}

async function openSettings() {
  const knapsack = current();
  const [{ config }, declared] = await Promise.all([
    knapsack.overview(),
    knapsack.declared(),
  ]);
  rules.limits.show(declared.limits);
  rules.minimums.show(declared.minimums);
  configurer.part("#destroy").hidden = knapsack.name === "default";
  const { capacity, epsilon, policy, seed, fill } = config;
  const opened = { capacity, epsilon, policy, seed, fill };
  configurer.openWrite(
    { action: "Save" },
    { ...opened, seed: String(seed) },
    async (terms) => {
      const settings = await settingsIn(configurer);
      /** @param {"limits" | "minimums"} kind */
      const edited = (kind) => {
        const patch = patchBetween(declared[kind], rules[kind].read());
        return amountsIn(configurer, patch, settings.capacity);
      };
      const patch = patchBetween(
        new Map(Object.entries(opened)),
        new Map(Object.entries(settings)),
      );
      return knapsack.configure(
        {
          ...Object.fromEntries(patch),
          limits: await edited("limits"),
          minimums: await edited("minimums"),
        },
        terms,
      );
    },
  );
}

function openRebalance() {
  const knapsack = current();
  rebalancer.openWrite({ action: "Rebalance" }, {}, (terms) =>
    knapsack.rebalance(rebalancer.text("max_changes"), terms),
  );
}

async function openOptimize() {
  const knapsack = current();
  const { config } = await knapsack.overview();
  optimizer.dialog.dataset.policy = config.policy;
  optimizer.openWrite({ action: "Apply" }, {}, (terms) =>
    knapsack.optimize(optimizer.text("max_evictions") || undefined, terms),
  );
}

async function switchToSticky() {
  optimizer.dialog.close();
  await openSettings();
  configurer.field("policy").value = "sticky";
}

async function openDestroy() {
  const knapsack = current();
  configurer.dialog.close();
  const { name, stats } = await knapsack.overview();
  const texts = { action: "Delete", name, items: counted(stats.items, "item") };
  destroyer.open(texts, {}, async () => {
    await knapsack.destroy({ key: destroyer.key });
    rememberWords(name);
    tell(`Deleted “${name}”.`);
    goTo("");
  });
}

find("#create").addEventListener("click", openCreate);
find("#settings").addEventListener("click", () => attempt(openSettings));
find("#limits button").addEventListener("click", () => attempt(openSettings));
find("#rebalance").addEventListener("click", openRebalance);
find("#optimize").addEventListener("click", () => attempt(openOptimize));
find("#to-sticky").addEventListener("click", () => attempt(switchToSticky));
find("#destroy").addEventListener("click", () => attempt(openDestroy));
