// Asking for the token, and hiding the writes from one that may only read.

import { bearer, send, token } from "../api/http.js";
import { isReadOnly } from "../api/knapsack.js";
import { find, setTexts } from "../dom.js";
import { Form } from "./form.js";

const asker = new Form("#token-form");

/** @param {() => void} onAccepted */
export function askForToken(onAccepted) {
  find("#token").hidden = false;
  if (asker.dialog.open) return;
  asker.open({ action: "Continue" }, {}, async () => {
    const given = asker.text("token");
    await send("GET", "config", { headers: bearer(given) });
    token.set(given);
    onAccepted();
  });
}

export async function showAccess() {
  if (!token.get()) return;
  find("#token").hidden = false;
  const readOnly = await isReadOnly();
  document.body.classList.toggle("read-only", readOnly);
  setTexts(document, { access: readOnly ? "Read-only token" : "Token" });
}
