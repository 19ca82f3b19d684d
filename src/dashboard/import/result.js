// The last step: the plan that was saved, and its reasons.

import { find, html } from "../dom.js";
import { retryOf } from "../errors.js";
import { summaryOf } from "./summary.js";
import { planTable } from "./table.js";

/** @import { Change, Plan } from "../api/types.js" */

const summary = find("#import-plan .summary");

/**
 * @param {Change} change
 * @param {() => Promise<Plan>} loadPlan It can take a search.
 */
export async function showResult(change, loadPlan) {
  const waiting = html("p", {}, "Working out why…");
  summary.replaceChildren(...summaryOf({ solution: change.solution }, "is"));
  find("#import-plan .plan").replaceChildren(waiting);
  try {
    const plan = await loadPlan();
    // Another import may have taken its place.
    if (!waiting.isConnected) return;
    summary.replaceChildren(...summaryOf(plan, "is"));
    waiting.replaceWith(...planTable(plan, change.import?.columns ?? {}));
  } catch (error) {
    waiting.replaceChildren(
      ...retryOf(error, () => showResult(change, loadPlan)),
    );
  }
}
