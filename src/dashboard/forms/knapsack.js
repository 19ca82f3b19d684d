// Creating a knapsack, changing its settings, rebalancing it and deleting it.

import { Knapsack } from "../api/knapsack.js";
import { find } from "../dom.js";
import { current, goTo } from "../place.js";
import { attempt, tell } from "../toast.js";
import { counted } from "../words.js";
import { Amounts } from "./amounts.js";
import { Form } from "./form.js";
import { WriteForm } from "./write.js";

const creator = new Form("#create-form");
const configurer = new WriteForm("#settings-form");
const rebalancer = new WriteForm("#rebalance-form");
const destroyer = new Form("#destroy-form");
const newLimits = addSettings(creator);
const limits = addSettings(configurer);

/**
 * Gives a form the fields of the settings.
 * @param {Form} form
 */
function addSettings(form) {
  const fields = find("#settings-fields", HTMLTemplateElement).content;
  form.part(".settings").append(fields.cloneNode(true));
  return new Amounts(form.part(".amounts"));
}

/** @param {Form} form */
function settingsIn(form) {
  return {
    capacity: form.text("capacity"),
    epsilon: form.text("epsilon"),
    policy: form.text("policy"),
    seed: Number(form.text("seed")),
    fill: form.field("fill").checked,
  };
}

/**
 * A patch that holds only what differs. Sending the rest too could undo what
 * somebody else set meanwhile.
 * @param {Map<string, unknown>} before
 * @param {Map<string, unknown>} after
 */
function patchBetween(before, after) {
  const removed = [...before.keys()].filter((name) => !after.has(name));
  return Object.fromEntries([
    ...removed.map((name) => [name, null]),
    ...[...after].filter(([name, value]) => before.get(name) !== value),
  ]);
}

function openCreate() {
  newLimits.show([]);
  creator.open({ action: "Create" }, {}, async () => {
    const knapsack = new Knapsack(creator.text("name"));
    const limits = Object.fromEntries(newLimits.read());
    const { isNew } = await knapsack.create({ ...settingsIn(creator), limits });
    if (!isNew)
      tell(`“${knapsack.name}” was there already, with these settings.`);
    goTo(knapsack.name);
  });
}

async function openSettings() {
  const knapsack = current();
  const [{ config }, declared] = await Promise.all([
    knapsack.overview(),
    knapsack.declaredLimits(),
  ]);
  const entered = () => new Map(Object.entries(settingsIn(configurer)));
  limits.show(declared);
  configurer.part("#destroy").hidden = knapsack.name === "default";
  configurer.openWrite(
    { action: "Save" },
    { ...config, seed: String(config.seed) },
    (terms) => {
      const patch = patchBetween(opened, entered());
      return knapsack.configure(
        { ...patch, limits: patchBetween(declared, limits.read()) },
        terms,
      );
    },
  );
  const opened = entered();
}

function openRebalance() {
  const knapsack = current();
  rebalancer.openWrite({ action: "Rebalance" }, {}, (terms) =>
    knapsack.rebalance(rebalancer.text("max_changes"), terms),
  );
}

async function openDestroy() {
  const knapsack = current();
  configurer.dialog.close();
  const { name, stats } = await knapsack.overview();
  const texts = { action: "Delete", name, items: counted(stats.items, "item") };
  destroyer.open(texts, {}, async () => {
    await knapsack.destroy();
    tell(`Deleted “${name}”.`);
    goTo("default");
  });
}

find("#create").addEventListener("click", openCreate);
find("#settings").addEventListener("click", () => attempt(openSettings));
find("#limits button").addEventListener("click", () => attempt(openSettings));
find("#rebalance").addEventListener("click", openRebalance);
find("#destroy").addEventListener("click", () => attempt(openDestroy));
