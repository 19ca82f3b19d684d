// Importing a file that was chosen, or dropped anywhere on the page.

import { find } from "../dom.js";
import { current } from "../place.js";
import { WriteForm } from "./write.js";

const importer = new WriteForm("#import-form");

function openImport() {
  const knapsack = current();
  importer.openWrite({ action: "Import" }, {}, (terms) => {
    const { file, ...options } = Object.fromEntries(
      new FormData(importer.form),
    );
    const given = Object.entries(options).filter(([, value]) => value !== "");
    const query = given.map(([name, value]) => [name, String(value)]);
    return knapsack.import(
      /** @type {File} */ (file),
      Object.fromEntries(query),
      terms,
    );
  });
}

/** @param {DragEvent} event */
function onDrag(event) {
  if (!event.dataTransfer?.types.includes("Files")) return;
  // Left to itself, the browser would leave the page for the file.
  event.preventDefault();
  const isWelcome = find("#import").checkVisibility();
  document.body.classList.toggle(
    "dropping",
    isWelcome && event.type === "dragover",
  );
  if (isWelcome && event.type === "drop") receive(event.dataTransfer.files);
}

/** @param {FileList} files */
function receive(files) {
  const first = new DataTransfer();
  if (files[0]) first.items.add(files[0]);
  openImport();
  importer.field("file").files = first.files;
  importer.preview();
}

find("#import").addEventListener("click", openImport);
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, onDrag);
}
