// The form in which a buyer gives the map, its units and the bids.

/** @import { Access, Instance } from "./replies.js" */

import { element, typedElement } from "./dom.js";
import { copyFile, putFile, TABLES } from "./file-slots.js";
import { fetchFile, fetchJson } from "./server.js";
import { Tender } from "./tender.js";
import { describeMap } from "./wording.js";

const MAP_FIELDS = ["currency", "length_unit", "road_price", "money_decimals", "snap", "name"];
const READING_FIELDS = ["sheet", "column", "decimal_mark", "encoding"];
const EXAMPLE_UNITS = new Map([
  ["currency", "EUR"],
  ["length_unit", "km"],
  ["road_price", "400000/km"],
]);

const form = typedElement("tender-form", HTMLFormElement);
const mapChoice = typedElement("stored-map", HTMLSelectElement);
const newMapOption = mapChoice.options[0];
let maxFileBytes = 0;

/**
 * Offers what the caller's token allows.
 * @param {Access} access
 * @param {AbortSignal} signal
 */
export async function prepareForm(access, signal) {
  maxFileBytes = access.max_body_bytes;
  element("read-only").hidden = access.may_load;
  typedElement("try-example", HTMLButtonElement).disabled = !access.may_load;
  const stored = (await listMaps(signal)).map(optionFor);
  mapChoice.replaceChildren(...(access.may_load ? [newMapOption] : []), ...stored);
  if (mapChoice.length === 0) mapChoice.add(new Option("No map is stored yet", ""));
  mapChoice.selectedIndex = 0;
  showMapFields();
}

/**
 * The stored maps that can be used, those with names first.
 * @param {AbortSignal} signal
 */
async function listMaps(signal) {
  /** @type {Instance[]} */
  const instances = [];
  const query = new URLSearchParams({ page_size: "1000" });
  do {
    const path = `v1/instances?${query}`;
    const page = await fetchJson({ activity: "Listing the maps", path }, signal);
    instances.push(...page.instances);
    query.set("page_token", page.next_page_token ?? "");
  } while (query.get("page_token"));

  const usable = instances.filter((instance) => !instance.problem);
  const named = usable.filter((instance) => instance.names.length > 0);
  named.sort((one, other) => one.names[0].localeCompare(other.names[0]));
  return [...named, ...usable.filter((instance) => instance.names.length === 0)];
}

/** @param {Instance} instance */
function optionFor(instance) {
  const name = instance.names.join(", ") || `${instance.id.slice(0, 15)}…`;
  return new Option(`${name}: ${describeMap(instance)}`, instance.id);
}

function isNewMap() {
  return mapChoice.selectedOptions[0] === newMapOption;
}

function showMapFields() {
  for (const part of form.querySelectorAll(".new-map")) part.toggleAttribute("hidden", !isNewMap());
}

/** @param {string} name */
function field(name) {
  return /** @type {HTMLInputElement} */ (form.elements.namedItem(name));
}

/** @param {AbortSignal} signal */
export async function fillInExample(signal) {
  for (const table of TABLES) {
    const call = { activity: "Fetching the example", path: `example/${table}.csv`, accept: "*/*" };
    putFile(table, new File([await fetchFile(call, signal)], `example-${table}.csv`));
  }
  for (const name of [...MAP_FIELDS, ...READING_FIELDS]) {
    field(name).value = EXAMPLE_UNITS.get(name) ?? "";
  }
  newMapOption.selected = true;
  showMapFields();
}

/**
 * Loads the map if it is new, and gives the tender that the form describes.
 * @param {AbortSignal} signal
 */
export async function readTender(signal) {
  const bids = await copyFile("bids", maxFileBytes);
  if (!bids) throw new Error("Choose a file of bids.");
  const reading = new URLSearchParams();
  for (const name of READING_FIELDS) {
    for (const setting of field(name).value.split(";")) {
      if (setting.trim()) reading.append(name, setting.trim());
    }
  }
  const instance = isNewMap() ? await loadMap(reading, signal) : await getChosenMap(signal);
  return new Tender(instance, bids, reading);
}

/**
 * @param {URLSearchParams} reading
 * @param {AbortSignal} signal
 * @returns {Promise<Instance>}
 */
async function loadMap(reading, signal) {
  const body = new FormData();
  for (const table of ["towns", "regions"]) {
    const file = await copyFile(table, maxFileBytes);
    if (file) body.set(table, file);
  }
  if (!body.has("towns")) throw new Error("Choose a file of towns, or a stored map.");
  for (const name of MAP_FIELDS) body.set(name, field(name).value.trim());

  const path = `v1/instances?${reading}`;
  const instance = await fetchJson({ activity: "Loading the map", path, body }, signal);
  const isListed = [...mapChoice.options].some((option) => option.value === instance.id);
  if (!isListed) mapChoice.add(optionFor(instance), 1);
  return instance;
}

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Instance>}
 */
function getChosenMap(signal) {
  if (!mapChoice.value) throw new Error("No map is stored yet, and your token may not load one.");
  const path = `v1/instances/${mapChoice.value}`;
  return fetchJson({ activity: "Finding the map", path }, signal);
}

mapChoice.addEventListener("change", showMapFields);
