// Asking for the token, and hiding the writes from one that may only read.

import { bearer, send, token } from "../api/http.js";
import { find, setTexts } from "../dom.js";
import { current } from "../place.js";
import { Form } from "./form.js";

const asker = new Form("#token-form");

/** @param {() => void} onAccepted */
export function askForToken(onAccepted) {
  find("#token").hidden = false;
  if (asker.dialog.open) return;
  asker.open({ action: "Continue" }, {}, async () => {
    const given = asker.text("token");
    // Any token may ask this, whichever knapsacks it is for.
    await send("GET", "knapsacks", { headers: bearer(given) });
    token.set(given);
    onAccepted();
  });
}

export async function showAccess() {
  if (!token.get()) return;
  find("#token").hidden = false;
  const knapsack = current();
  const readOnly = await knapsack.isReadOnly();
  if (knapsack !== current()) return;
  for (const fields of document.querySelectorAll("fieldset.edits")) {
    fields.toggleAttribute("disabled", readOnly);
  }
  document.body.classList.toggle("read-only", readOnly);
  setTexts(document, { access: readOnly ? "Read-only token" : "Token" });
}
