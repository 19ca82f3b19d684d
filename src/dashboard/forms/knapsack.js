// Creating a knapsack, and deleting it.

import { Knapsack } from "../api/knapsack.js";
import { find } from "../dom.js";
import { current, goTo } from "../place.js";
import { attempt, tell } from "../toast.js";
import { counted } from "../words.js";
import { addSettings, amountsIn, settingsIn } from "./fields.js";
import { Form } from "./form.js";

const creator = new Form("#create-form");
const destroyer = new Form("#destroy-form");
const { limits, minimums } = addSettings(creator);

function openCreate() {
  limits.show([]);
  minimums.show([]);
  creator.open({ action: "Create" }, {}, async () => {
    const knapsack = (creator.knapsack = new Knapsack(creator.text("name")));
    const settings = await settingsIn(creator);
    const { isNew } = await knapsack.create({
      ...settings,
      limits: await amountsIn(creator, limits.read(), settings.capacity),
      minimums: await amountsIn(creator, minimums.read(), settings.capacity),
    });
    const old = `“${knapsack.name}” was there already, with these settings.`;
    tell([...(isNew ? [] : [old]), ...creator.doubts].join("\n"));
    goTo(knapsack.name);
  });
}

async function openDestroy() {
  const knapsack = current();
  find("#settings-form", HTMLDialogElement).close();
  const { name, stats } = await knapsack.overview();
  const texts = { action: "Delete", name, items: counted(stats.items, "item") };
  destroyer.open(texts, {}, async () => {
    await knapsack.destroy({ key: destroyer.key });
    tell(`Deleted “${name}”.`);
    goTo("");
  });
}

find("#create").addEventListener("click", openCreate);
find("#destroy").addEventListener("click", () => attempt(openDestroy));
