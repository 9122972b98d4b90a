// The buyers' page, from the token to the award. Every figure on it comes from the server.
//
// tender-form.js makes a Tender of the buyer's files, and tender.js asks the server about it.
// award.js shows the ranking, plan.js one company's plan, and map-view.js that plan's map.

/** @import { Access } from "./replies.js" */
/** @import { Tender } from "./tender.js" */

import { showAward } from "./award.js";
import { element, onClick, onSubmit, saveFile, typedElement } from "./dom.js";
import { chooseBid, offerPlans } from "./plan.js";
import { fetchJson, serverEvents, useToken } from "./server.js";
import { Task } from "./tasks.js";
import { fillInExample, prepareForm, readTender } from "./tender-form.js";
import { describeMap } from "./wording.js";

const tenderCard = typedElement("tender", HTMLDetailsElement);
const tokenField = typedElement("token", HTMLInputElement);
const signingIn = new Task("access-error");
const preparing = new Task("tender-error");
const awarding = new Task("tender-error");
const downloading = new Task("award-error");

/** @type {Tender} The tender whose award is shown. */
let tender;

/**
 * @param {AbortSignal} signal
 * @returns {Promise<Access>}
 */
function fetchAccess(signal) {
  return fetchJson({ activity: "Connecting", path: "v1/access" }, signal);
}

function start() {
  preparing.run("The server cannot be used", async (signal) => {
    // The card holds the message if the server cannot be reached.
    tenderCard.hidden = false;
    tenderCard.inert = true;
    const access = await fetchAccess(signal).finally(() => {
      tenderCard.inert = false;
    });
    tenderCard.hidden = !access.may_read;
    if (access.may_read) await prepareForm(access, signal);
    else askForToken();
  });
}

function askForToken() {
  element("access").hidden = false;
  tokenField.focus();
}

function signIn() {
  signingIn.run("The token was not accepted", async (signal) => {
    const token = tokenField.value.trim();
    tokenField.value = "";
    if (!/^[!-~]+$/.test(token)) throw new Error("A token has no spaces or accented letters.");
    useToken(token);
    const access = await fetchAccess(signal);
    if (!access.may_read) throw new Error("Check that all of it was copied.");
    element("access").hidden = true;
    start();
  });
}

/** @param {(signal: AbortSignal) => Promise<void>} [fillIn] Fills the form in first. */
function findAward(fillIn) {
  awarding.run("There is no award yet", async (signal) => {
    // An earlier award must not be taken for that of these files.
    element("results").hidden = true;
    element("unplaced").hidden = true;
    element("tender-summary").textContent = "";
    await fillIn?.(signal);
    const next = await readTender(signal);
    const ranking = await next.rank(null, signal);

    tender = next;
    element("tender-summary").textContent =
      `${describeMap(tender.instance)}; bids from ${tender.bids.name}`;
    tenderCard.open = false;
    showAward(tender.instance, ranking, chooseBid);
    element("results").hidden = false;
    element("verdict").focus();
    offerPlans(tender, ranking);
  });
}

/** @param {"xlsx" | "csv"} extension */
function downloadAward(extension) {
  downloading.run("The award cannot be downloaded", async (signal) => {
    saveFile(`award.${extension}`, await tender.awardFile(extension, signal));
  });
}

serverEvents.addEventListener("unauthenticated", askForToken);
onClick("change-token", askForToken);
onSubmit("token-form", signIn);
onSubmit("tender-form", () => findAward());
onClick("try-example", () => findAward(fillInExample));
onClick("award-xlsx", () => downloadAward("xlsx"));
onClick("award-csv", () => downloadAward("csv"));
onClick("print", () => window.print());
start();
