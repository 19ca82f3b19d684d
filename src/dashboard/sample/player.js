// The sample's controls and its score.

import { isProblem } from "../api/http.js";
import { Chart, line } from "../charts/chart.js";
import { between, fromZero } from "../charts/scale.js";
import { find, setTexts } from "../dom.js";
import { messageOf } from "../errors.js";
import { sleep } from "../pace.js";
import { current, goTo } from "../place.js";
import { attempt } from "../toast.js";
import { count, percent } from "../words.js";
import { Run, holdsOnlySample } from "./run.js";
import { UPDATES } from "./stream.js";

/** @import { Policy } from "../api/types.js" */
/** @import { Figure } from "../charts/chart.js" */

/** @typedef {"playing" | "paused" | "hurrying" | "over"} State */

const STEP_MS = 110;
const SIDES = /** @type {const} */ (["exact", "steady"]);

const panel = find("#sample");
const chart = new Chart("#sample .chart");

/** @type {Run | undefined} */
let run;
/** @type {State} */
let state = "over";
let trouble = "";
let isStarting = false;
/** Settles with what ended the run, once its last write is answered. */
let ending = Promise.resolve("");

/** @param {Policy} policy */
async function play(policy) {
  if (isStarting) return;
  isStarting = true;
  // The run under way must stop writing before its knapsack can be reused.
  state = "over";
  await ending;
  const started = await Run.start(policy).finally(() => (isStarting = false));
  [run, trouble] = [started, ""];
  goTo(started.knapsack.name);
  setState("playing");
  panel.focus({ preventScroll: true });
  ending = playToEnd(started).then(() => "", explain);
  trouble = await ending;
  setState("over");
}

/** @param {Run} started */
async function playToEnd(started) {
  while (state !== "over" && started.steps.length < UPDATES) {
    if (state !== "paused") {
      await started.advance();
      showSample();
    }
    if (state !== "hurrying") await sleep(STEP_MS);
  }
}

/** @param {unknown} error */
function explain(error) {
  return isProblem(error, "stale_revision")
    ? "The knapsack was changed from outside the sample, so the comparison ends here."
    : `The sample stopped: ${messageOf(error)}`;
}

/** @param {State} next */
function setState(next) {
  state = next;
  const hadFocus = panel.contains(document.activeElement);
  find("#sample-playing").hidden = state === "over";
  find("#sample-over").hidden = state !== "over";
  if (hadFocus && state === "over") panel.focus({ preventScroll: true });
  showSample();
}

/** While it plays, its items would not hold still to be compared. */
export async function isSampleOnShow() {
  const isPlaying = state !== "over" && run?.knapsack.name === current().name;
  return isPlaying || holdsOnlySample(await current().overview());
}

/** The panel belongs to the knapsack that the sample is played into. */
export function showSample() {
  panel.hidden = run?.knapsack.name !== current().name;
  if (!run || panel.hidden) return;
  const { steps, policy } = run;
  find("#transport-note").hidden = policy !== "transport";
  setTexts(panel, {
    policy,
    trouble,
    progress: `Update ${steps.length} of ${UPDATES}`,
    pause: state === "paused" ? "Resume" : "Pause",
  });
  for (const side of SIDES) {
    const shares = steps.map((step) => step[side].value / step.exact.value);
    setTexts(find(`#score .${side}`), {
      evicted: count(sum(steps.map((step) => step[side].evictions))),
      changed: count(sum(steps.map((step) => step[side].recourse))),
      worth: steps.length > 0 ? percent(sum(shares) / steps.length) : "–",
    });
  }
  chart.show(figure(steps));
}

/** @param {number[]} numbers */
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/**
 * @param {Run["steps"]} steps
 * @returns {Figure}
 */
function figure(steps) {
  const series = SIDES.map((side) => {
    let total = 0;
    const totals = [0, ...steps.map((step) => (total += step[side].evictions))];
    return { side, totals, total };
  });
  const most = Math.max(10, ...series.map(({ total }) => total));
  return {
    x: { title: "update", scale: between(0, UPDATES) },
    y: { title: "evictions so far", scale: fromZero([most], 1) },
    marks: (x, y) =>
      series.map(({ side, totals }) =>
        line(
          side,
          totals.map((total, step) => [x(step), y(total)]),
        ),
      ),
  };
}

for (const control of document.querySelectorAll("[data-play]")) {
  const policy = /** @type {Policy} */ (control.getAttribute("data-play"));
  control.addEventListener("click", () => attempt(() => play(policy)));
}
find("#pause").addEventListener("click", () =>
  setState(state === "paused" ? "playing" : "paused"),
);
find("#hurry").addEventListener("click", () => setState("hurrying"));
