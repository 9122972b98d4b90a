// The three cards that take the towns, the regions and the bids.

import { typedElement } from "./dom.js";

const TABLES = ["towns", "regions", "bids"];

/** @param {string} table */
function inputOf(table) {
  return typedElement(table, HTMLInputElement);
}

/**
 * @param {string} table
 * @param {File} file
 */
export function putFile(table, file) {
  const transfer = new DataTransfer();
  transfer.items.add(file);
  inputOf(table).files = transfer.files;
  showFileName(table);
}

/**
 * A copy of the chosen file, so that the award and its downloads come from the same bytes even if
 * the file is saved again meanwhile.
 * @param {string} table
 * @param {number} maxBytes
 * @returns {Promise<File | null>}
 */
export async function copyFile(table, maxBytes) {
  const file = inputOf(table).files?.[0];
  if (!file) return null;
  if (file.size > maxBytes) {
    const limit = Math.floor(maxBytes / 2 ** 20);
    throw new Error(`${file.name} is over this server's limit of ${limit} MiB (--max-http-body).`);
  }
  try {
    return new File([await file.arrayBuffer()], file.name);
  } catch {
    throw new Error(`${file.name} has changed or moved since you chose it. Choose it again.`);
  }
}

/** @param {string} table */
function showFileName(table) {
  const input = inputOf(table);
  const file = input.files?.[0];
  input.parentElement?.classList.toggle("chosen", file !== undefined);
  input.previousElementSibling?.replaceChildren(file?.name ?? "Drop a file here, or choose one");
}

/**
 * One file goes to the card that it is dropped on. Other files go by their names.
 * @param {DragEvent} event
 */
function takeDrop(event) {
  event.preventDefault();
  const files = [...(event.dataTransfer?.files ?? [])];
  const target =
    files.length === 1 ? TABLES.find((table) => inputOf(table) === event.target) : null;
  for (const file of files) {
    const table = target ?? TABLES.find((table) => file.name.toLowerCase().includes(table));
    if (table) putFile(table, file);
  }
}

for (const table of TABLES) {
  showFileName(table);
  inputOf(table).addEventListener("change", () => showFileName(table));
}
// Without these, the browser would leave the page to open a dropped file.
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", takeDrop);
