// Points the panels at the knapsack that the address names.

import { isProblem } from "./api/http.js";
import { find, setTexts } from "./dom.js";
import { messageOf } from "./errors.js";
import "./forms/improve.js";
import "./forms/knapsack.js";
import "./forms/settings.js";
import { askForToken, showAccess } from "./forms/token.js";
import { loadAnswer, loadStatus } from "./forms/why.js";
import "./import/flow.js";
import { showChanges } from "./panels/changes.js";
import { loadKnapsacks, noteOverview, showChooser } from "./panels/chooser.js";
import { loadItems, resetItems } from "./panels/items.js";
import { loadLimits, showLimits } from "./panels/limits.js";
import { loadScatter, showScatter } from "./panels/scatter.js";
import { showTimeline } from "./panels/timeline.js";
import { showTotals } from "./panels/totals.js";
import { addressed, current, isName } from "./place.js";
import { showSample } from "./sample/player.js";
import { attempt } from "./toast.js";
import { forgetWords } from "./vocabulary.js";
import { Watch } from "./watch.js";

/** @import { View } from "./watch.js" */

/** @type {View} */
const view = {
  connected() {
    showLink("Live");
    document.dispatchEvent(new Event("live"));
    attempt(loadKnapsacks);
    attempt(showAccess);
  },
  failed(error) {
    if (isProblem(error, "unauthorized")) {
      showLink("Locked", "This server needs a token.");
      askForToken(watchCurrent);
    } else if (isProblem(error, "unknown_knapsack")) {
      showMissing(`${messageOf(error)} Choose another, or create it.`);
    } else if (isProblem(error, "out_of_scope")) {
      showMissing(`${messageOf(error)} Choose another, or change the token.`);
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
  loaders: [loadItems, loadLimits, loadScatter, loadStatus, loadAnswer],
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

/** @param {string} banner */
function showMissing(banner) {
  const wasMissing = document.body.dataset.link === "Missing";
  showLink("Missing", banner);
  if (wasMissing) return;
  attempt(async () => {
    const [first] = await loadKnapsacks();
    // A token need not be for `default`, and nobody has asked for that one.
    if (first && !addressed()) location.replace(`#/${first}`);
  });
}

// A browser opens only six connections to a server, so a hidden tab keeps none.
function watchCurrent() {
  watch?.stop();
  showLink("Connecting");
  if (!isName(current().name)) {
    const rule = "A name is 1 to 64 letters, digits, _ and -.";
    showMissing(`There is no knapsack named “${current().name}”. ${rule}`);
  } else if (!document.hidden) {
    watch = new Watch(current(), view);
  }
}

function showCurrent() {
  document.title = `${current().name} · steadypack`;
  find("#board").hidden = true;
  find("#welcome").hidden = true;
  forgetWords();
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
