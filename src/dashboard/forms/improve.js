// Asking for a better selection: the best one, or what a few changes gain.

import { find } from "../dom.js";
import { current } from "../place.js";
import { attempt } from "../toast.js";
import { openSettings } from "./settings.js";
import { WriteForm } from "./write.js";

const rebalancer = new WriteForm("#rebalance-form");
const optimizer = new WriteForm("#optimize-form");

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

/** The search either meets the minimums, or names the rules that conflict. */
async function explainUnmet() {
  await openOptimize();
  optimizer.preview();
}

async function switchToSticky() {
  optimizer.dialog.close();
  await openSettings({ policy: "sticky" });
}

find("#rebalance").addEventListener("click", openRebalance);
find("#optimize").addEventListener("click", () => attempt(openOptimize));
find("#unmet button").addEventListener("click", () => attempt(explainUnmet));
find("#to-sticky").addEventListener("click", () => attempt(switchToSticky));
