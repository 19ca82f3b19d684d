// Creating a knapsack, changing its settings, rebalancing it and deleting it.

import { Knapsack } from "../api/knapsack.js";
import { find } from "../dom.js";
import { current, goTo } from "../place.js";
import { attempt, tell } from "../toast.js";
import { counted } from "../words.js";
import { Form } from "./form.js";
import { WriteForm } from "./write.js";

const SETTINGS = /** @type {const} */ ([
  "capacity",
  "epsilon",
  "policy",
  "seed",
]);

const creator = new Form("#create-form");
const configurer = new WriteForm("#settings-form");
const rebalancer = new WriteForm("#rebalance-form");
const destroyer = new Form("#destroy-form");

/**
 * @param {Form} form
 * @param {readonly string[]} names
 */
function settingsIn(form, names) {
  /** @param {string} name */
  const read = (name) =>
    name === "seed" ? Number(form.text(name)) : form.text(name);
  return Object.fromEntries(names.map((name) => [name, read(name)]));
}

function openCreate() {
  creator.open({ action: "Create" }, {}, async () => {
    const knapsack = new Knapsack(creator.text("name"));
    const isNew = await knapsack.create(settingsIn(creator, SETTINGS));
    if (!isNew)
      tell(`“${knapsack.name}” was there already, with these settings.`);
    goTo(knapsack.name);
  });
}

async function openSettings() {
  const knapsack = current();
  const { config } = await knapsack.overview();
  const values = { ...config, seed: String(config.seed) };
  configurer.part("#destroy").hidden = knapsack.name === "default";
  configurer.openWrite({ action: "Save" }, values, (terms) => {
    // Sending the rest too could undo what somebody else set meanwhile.
    const edited = SETTINGS.filter(
      (name) => configurer.text(name) !== values[name],
    );
    return knapsack.configure(settingsIn(configurer, edited), terms);
  });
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

for (const { form } of [creator, configurer]) {
  const fields = find("#settings-fields", HTMLTemplateElement).content;
  find(".settings", HTMLElement, form).append(fields.cloneNode(true));
}
find("#create").addEventListener("click", openCreate);
find("#settings").addEventListener("click", () => attempt(openSettings));
find("#rebalance").addEventListener("click", openRebalance);
find("#destroy").addEventListener("click", () => attempt(openDestroy));
