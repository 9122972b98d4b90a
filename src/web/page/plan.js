// One company's plan and the cost curve, as bid or on other terms. A trial never changes the award.

/** @import { Drawing, Instance, ListedBid, Ranking } from "./replies.js" */
/** @import { Tender } from "./tender.js" */

import { buildFigures } from "./award.js";
import { element, figure, onClick, onSubmit, saveFile, typedElement } from "./dom.js";
import { showOnMap } from "./map-view.js";
import { Task } from "./tasks.js";
import { companyOf, counted, grouped, roadPriceUnit, withUnit } from "./wording.js";

/** How many airports the map's description names, for a screen reader. */
const SPOKEN_AIRPORTS = 20;

const companyChoice = typedElement("company", HTMLSelectElement);
const priceField = typedElement("trial-price", HTMLInputElement);
const capField = typedElement("trial-cap", HTMLInputElement);
const roadPriceField = typedElement("trial-road-price", HTMLInputElement);
const curvePicture = typedElement("curve-picture", HTMLImageElement);
const planning = new Task("plan-error");
const downloading = new Task("plan-error");

/** @type {Tender} */
let tender;
/** @type {(ListedBid & {rank?: number})[]} The bids to choose from, in the order of the menu. */
let bids = [];
/** @type {ListedBid | null} The terms that the map shows, if they have a plan. */
let plannedBid = null;
/** @type {Blob | null} */
let curve = null;

/**
 * Offers the bids of a new ranking, and shows the plan of the first.
 * @param {Tender} rankedTender
 * @param {Ranking} ranking
 */
export function offerPlans(rankedTender, ranking) {
  planning.cancel();
  tender = rankedTender;
  const infeasible = ranking.left_out.filter((bid) => bid.status === "infeasible");
  bids = [...ranking.ranking, ...infeasible];
  companyChoice.replaceChildren(
    ...bids.map(
      (bid) =>
        new Option(bid.rank ? `${bid.rank}. ${companyOf(bid)}` : `${companyOf(bid)} (no rank)`),
    ),
  );
  const { instance } = tender;
  const inCurrency = instance.currency ? `, in ${instance.currency}` : "";
  element("trial-price-label").textContent = `Price of an airport${inCurrency}`;
  element("trial-road-label").textContent = `Road price, in ${roadPriceUnit(instance)}`;
  element("trial-road").hidden = !instance.currency;
  element("plan").hidden = bids.length === 0;
  element("curve").hidden = true;
  if (bids.length > 0) showChosenBid();
}

/** @param {ListedBid} bid */
export function chooseBid(bid) {
  companyChoice.selectedIndex = bids.indexOf(bid);
  companyChoice.focus({ preventScroll: true });
  element("plan").scrollIntoView();
  showChosenBid();
}

function showChosenBid() {
  const bid = bids[companyChoice.selectedIndex];
  priceField.value = bid.airport_cost ?? "";
  capField.value = String(bid.max_airports ?? "");
  roadPriceField.value = bid.road_price ?? "";
  // The last plan must not stand under another company's name while this one is fetched.
  element("plan-title").textContent = `Build plan for ${companyOf(bid)}`;
  element("bid-figures").replaceChildren();
  element("trial-note").hidden = true;
  showPlan(null, null);

  planning.run("The plan cannot be shown", async (signal) => {
    const drawing = await tender.drawing(bid, signal);
    showFigures(tender.instance, drawing.quote, bid.rank, "among the bids as they were made");
    showPlan(bid, drawing);
    showCurve(await tender.curvePicture(bid, false, signal));
  });
}

function tryOtherTerms() {
  const bid = bids[companyChoice.selectedIndex];
  const trial = {
    ...bid,
    airport_cost: priceField.value.trim(),
    max_airports: capField.value.trim(),
    road_price: roadPriceField.value.trim() || null,
  };
  planning.run("These terms cannot be tried", async (signal) => {
    const { change } = await tender.rank(trial, signal);
    const drawing = await tender.drawing(trial, signal);
    const before = bid.rank ? `as bid, it is ${grouped(bid.rank)}` : "as bid, it has none";
    showFigures(tender.instance, drawing.quote, change?.rank, before);
    element("trial-note").textContent = "This is a trial. The award stays as the bids were made.";
    element("trial-note").hidden = false;
    showPlan(trial, drawing);
    showCurve(await tender.curvePicture(trial, true, signal));
  });
}

/**
 * @param {Instance} instance
 * @param {Drawing["quote"]} quote
 * @param {number | null | undefined} rank
 * @param {string} rankDetail
 */
function showFigures(instance, quote, rank, rankDetail) {
  const list = element("bid-figures");
  if (quote.status !== "ok") {
    list.replaceChildren(figure("Total cost", "No plan", quote.note ?? ""));
    return;
  }
  const total = withUnit(quote.total, instance.currency);
  list.replaceChildren(
    figure("Total cost", total, "airports and roads together"),
    figure("Rank", grouped(rank), rankDetail),
    ...buildFigures(instance, quote),
  );
}

/**
 * @param {ListedBid | null} bid
 * @param {Drawing | null} drawing
 */
function showPlan(bid, drawing) {
  const plan = drawing?.quote.status === "ok" ? drawing : null;
  plannedBid = plan && bid;
  element("no-plan").hidden = drawing?.quote.status !== "infeasible";
  typedElement("plan-svg", HTMLButtonElement).disabled = !plan;
  element("map").ariaLabel = plan ? describePlan(plan) : "An empty map";
  showOnMap(plan);
}

/** @param {Drawing} plan */
function describePlan({ airports, roads, towns }) {
  const firstNames = airports.slice(0, SPOKEN_AIRPORTS).map((town) => towns.name[town]);
  const names = firstNames.filter(Boolean);
  const places = names.length > 0 ? `, with airports at ${names.join(", ")}` : "";
  const built = [counted(airports.length, "airport"), counted(roads.start.length, "road")];
  return `A map of ${built.join(" and ")}${places}`;
}

/** @param {Blob} picture */
function showCurve(picture) {
  curve = picture;
  URL.revokeObjectURL(curvePicture.src);
  curvePicture.src = URL.createObjectURL(picture);
  element("curve").hidden = false;
}

companyChoice.addEventListener("change", showChosenBid);
onSubmit("trial-form", tryOtherTerms);
onClick("trial-reset", showChosenBid);
onClick("curve-svg", () => curve && saveFile("curve.svg", curve));
onClick("plan-svg", () =>
  downloading.run("The plan cannot be downloaded", async (signal) => {
    if (plannedBid) saveFile("plan.svg", await tender.planPicture(plannedBid, signal));
  }),
);
