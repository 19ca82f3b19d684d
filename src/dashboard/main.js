// Points the panels at the knapsack that the address names.

import { isProblem } from "./api/http.js";
import { find, setTexts } from "./dom.js";
import "./forms/knapsack.js";
import { askForToken, showAccess } from "./forms/token.js";
import "./import/flow.js";
import { showChanges } from "./panels/changes.js";
import { loadKnapsacks, noteOverview, showChooser } from "./panels/chooser.js";
import { loadItems, resetItems } from "./panels/items.js";
import { loadLimits, showLimits } from "./panels/limits.js";
import { loadScatter, showScatter } from "./panels/scatter.js";
import { showTimeline } from "./panels/timeline.js";
import { showTotals } from "./panels/totals.js";
import { current } from "./place.js";
import { showSample } from "./sample/player.js";
import { attempt } from "./toast.js";
import { recallWords } from "./vocabulary.js";
import { Watch } from "./watch.js";
import { messageOf } from "./words.js";

/** @import { View } from "./watch.js" */

/** @type {View} */
const view = {
  connected() {
    showLink("Live");
    attempt(loadKnapsacks);
    attempt(showAccess);
  },
  failed(error) {
    if (isProblem(error, "unauthorized")) {
      showLink("Locked", "This server needs a token.");
      askForToken(watchCurrent);
    } else if (isProblem(error, "unknown_knapsack")) {
      const missing = `There is no knapsack named “${current().name}”.`;
      if (document.body.dataset.link !== "Missing") attempt(loadKnapsacks);
      showLink("Missing", `${missing} Choose another, or create it.`);
    } else {
      showLink("Reconnecting", messageOf(error));
    }
  },
  showOverview(overview) {
    showTotals(overview);
    noteOverview(overview);
    find("#board").hidden = false;
  },
  showHistory(history) {
    showTimeline(history);
    showChanges(history);
  },
  loaders: [loadItems, loadLimits, loadScatter],
};

/** @type {Watch | undefined} */
let watch;

/**
 * @param {"Connecting" | "Live" | "Reconnecting" | "Locked" | "Missing"} link
 * @param {string} [banner]
 */
function showLink(link, banner = "") {
  document.body.dataset.link = link;
  setTexts(document, { link, banner });
  if (link === "Locked" || link === "Missing") find("#board").hidden = true;
}

// A browser opens only six connections to a server, so a hidden tab keeps none.
function watchCurrent() {
  watch?.stop();
  showLink("Connecting");
  if (!document.hidden) watch = new Watch(current(), view);
}

function showCurrent() {
  document.title = `${current().name} · steadypack`;
  find("#board").hidden = true;
  find("#welcome").hidden = true;
  recallWords();
  view.showHistory([]);
  showScatter([], "");
  showLimits([]);
  resetItems();
  showChooser();
  showSample();
  watchCurrent();
}

find("#token").addEventListener("click", () => askForToken(watchCurrent));
document.addEventListener("visibilitychange", watchCurrent);
window.addEventListener("hashchange", showCurrent);
showCurrent();
