// A file that is dropped anywhere on the page.

import { find } from "../dom.js";

/** @param {(file: File) => void} receive */
export function onDrop(receive) {
  /** @param {DragEvent} event */
  const onDrag = (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    // Left to itself, the browser would leave the page for the file.
    event.preventDefault();
    const isWelcome = find("#import").checkVisibility();
    document.body.classList.toggle(
      "dropping",
      isWelcome && event.type === "dragover",
    );
    const [file] = event.dataTransfer.files;
    if (isWelcome && event.type === "drop" && file) receive(file);
  };
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, onDrag);
  }
}
