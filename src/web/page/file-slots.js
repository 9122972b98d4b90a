// The three cards that take the towns, the regions and the bids.

import { element, onClick, typedElement } from "./dom.js";

/** Each table, and the words in a file's name that say it holds that table. */
const WORDS_FOR_TABLE = new Map([
  ["towns", /town/i],
  ["regions", /region/i],
  ["bids", /bid|offer/i],
]);
export const TABLES = [...WORDS_FOR_TABLE.keys()];

/** @param {string} table */
function inputOf(table) {
  return typedElement(table, HTMLInputElement);
}

/**
 * @param {string} table
 * @param {File | null} file
 */
export function putFile(table, file) {
  const transfer = new DataTransfer();
  if (file) transfer.items.add(file);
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
    const limit = (maxBytes / 2 ** 20).toLocaleString("en");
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
  const file = inputOf(table).files?.[0];
  element(`${table}-name`).textContent = file?.name ?? "Drop a file here, or choose one";
  element(`${table}-card`).classList.toggle("chosen", file !== undefined);
  element(`${table}-remove`).hidden = !file;
}

/**
 * The table that a file's name stands for, if it stands for exactly one.
 * @param {File} file
 */
function tableNamedBy(file) {
  const tables = TABLES.filter((table) => WORDS_FOR_TABLE.get(table)?.test(file.name));
  return tables.length === 1 ? tables[0] : undefined;
}

/**
 * One file goes to the card that it is dropped on. Other files go by their names.
 * @param {DragEvent} event
 */
function takeDrop(event) {
  const files = [...(event.dataTransfer?.files ?? [])];
  if (files.length === 0) return;
  event.preventDefault();
  const droppedOn = TABLES.find((table) => inputOf(table) === event.target);
  const open = new Set(TABLES.filter((table) => !element(`${table}-card`).hidden));
  const unplaced = [];
  for (const file of files) {
    const table = files.length === 1 && droppedOn ? droppedOn : tableNamedBy(file);
    if (table && open.delete(table)) putFile(table, file);
    else unplaced.push(file.name);
  }

  const note = element("unplaced");
  note.textContent = `Not taken: ${unplaced.join(", ")}. Drop each file on its own card.`;
  note.hidden = unplaced.length === 0;
  const tenderCard = typedElement("tender", HTMLDetailsElement);
  tenderCard.open = true;
  tenderCard.scrollIntoView({ block: "nearest" });
}

for (const table of TABLES) {
  showFileName(table);
  inputOf(table).addEventListener("change", () => showFileName(table));
  onClick(`${table}-remove`, () => {
    putFile(table, null);
    inputOf(table).focus();
  });
}
// Without these, the browser would leave the page to open a dropped file.
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", takeDrop);
