// The award, the ranking below it, and all that a buyer should check first.

/** @import { Cost, Instance, ListedBid, RankedBid, Ranking, Terms } from "./replies.js" */

import { create, element, figure, onClick } from "./dom.js";
import { companyOf, counted, describeMap, grouped, roadPriceUnit, withUnit } from "./wording.js";

/** How many of the companies that tie are named under the total. */
const NAMED_IN_A_TIE = 5;
/** The server's warnings that the cautions already give in fuller words. */
const SAID_IN_CAUTIONS = [
  /^\d+ bids tie for first place, at [\d,. A-Z]+$/,
  /^left out as invalid: \d+ of \d+ bids?$/,
];

/**
 * @param {Instance} instance
 * @param {Ranking} ranking
 * @param {(bid: ListedBid) => void} choose Called when the buyer picks a company.
 */
export function showAward(instance, ranking, choose) {
  const allWarnings = [...(instance.warnings ?? []), ...ranking.warnings];
  const warnings = allWarnings.filter((text) => !SAID_IN_CAUTIONS.some((said) => said.test(text)));
  showVerdict(instance, ranking);
  showCautions(ranking, warnings);
  showRanking(instance, ranking, choose);
  showNotices(ranking, warnings);
  element("terms").textContent = `Map: ${describeMap(instance)}. Its id is ${instance.id}.`;
}

/**
 * @param {Instance} instance
 * @param {Ranking} ranking
 */
function showVerdict(instance, ranking) {
  const { award, ranking: rows, bid_count } = ranking;
  const [first, second] = rows;
  const total = withUnit(award.total, instance.currency);
  const figures = [];
  let verdict = bid_count === 0 ? "No winner: there are no bids" : "No winner: no bid can be built";
  if (award.outcome === "winner") {
    verdict = `${companyOf(first)} wins`;
    const lowestOf = `the lowest of ${counted(rankedCount(ranking), "ranked bid")}`;
    figures.push(figure("Total cost", total, lowestOf));
    if (award.margin !== null) {
      const margin = withUnit(award.margin, instance.currency);
      figures.push(figure("Margin", margin, `below ${companyOf(second)}`));
    }
    figures.push(...buildFigures(instance, first));
  } else if (award.outcome === "tie") {
    verdict = `No single winner: ${counted(award.tied, "bid")} tie`;
    const named = rows.slice(0, Math.min(award.tied, NAMED_IN_A_TIE)).map(companyOf);
    const others = award.tied > named.length ? " and others" : "";
    figures.push(figure("Total cost", total, `from ${named.join(", ")}${others}`));
  }
  element("award").dataset.outcome = award.outcome;
  element("verdict").textContent = verdict;
  element("award-figures").replaceChildren(...figures);
}

/**
 * The airports and the roads that a bid builds, with their prices.
 * @param {Instance} instance
 * @param {Terms & Cost} bid
 */
export function buildFigures(instance, bid) {
  const { currency, length_unit } = instance;
  const airportPrice = `at ${withUnit(bid.airport_cost, currency)} each`;
  const roadPrice = `at ${withUnit(bid.road_price, roadPriceUnit(instance))}`;
  return [
    figure("Airports", grouped(bid.airports), airportPrice),
    figure("Roads", withUnit(bid.road_length, length_unit), currency ? roadPrice : "in length"),
  ];
}

/** @param {Ranking} ranking */
function rankedCount({ bid_count, infeasible_count, invalid_count }) {
  return bid_count - infeasible_count - invalid_count;
}

/**
 * @param {Ranking} ranking
 * @param {string[]} warnings
 */
function showCautions({ award, bid_count, infeasible_count, invalid_count }, warnings) {
  const cautions = [];
  if (award.outcome === "tie") {
    cautions.push("The lowest total is shared. Your tender's own rules must break the tie.");
  }
  const outOf = `of ${counted(bid_count, "bid")}`;
  if (invalid_count > 0) {
    const leftOut = `Left out as invalid: ${grouped(invalid_count)} ${outOf}.`;
    cautions.push(`${leftOut} The winner may change once that is corrected.`);
  }
  if (infeasible_count > 0) {
    cautions.push(`Left out for too few airports: ${grouped(infeasible_count)} ${outOf}.`);
  }
  if (warnings.length > 0) {
    cautions.push(`This tender has ${counted(warnings.length, "warning")}.`);
  }
  element("caution-list").replaceChildren(...cautions.map((text) => create("p", "", text)));
  element("cautions").hidden = cautions.length === 0;
}

/**
 * The columns after the rank and the company. A narrow screen hides the details.
 * @param {Instance} instance
 * @returns {{key: keyof RankedBid, title: string, unit?: string | null, isDetail?: boolean}[]}
 */
function columnsFor(instance) {
  const { currency, length_unit } = instance;
  /** @type {ReturnType<typeof columnsFor>} */
  const columns = [
    { key: "total", title: "Total", unit: currency },
    { key: "price_to_win", title: "Price to win", unit: currency },
    { key: "airport_cost", title: "Airport price", unit: currency, isDetail: true },
    { key: "road_price", title: "Road price", unit: roadPriceUnit(instance), isDetail: true },
    { key: "airports", title: "Airports", unit: "built", isDetail: true },
    { key: "max_airports", title: "Airports", unit: "at most", isDetail: true },
    { key: "road_length", title: "Roads", unit: length_unit, isDetail: true },
  ];
  return columns.filter((column) => currency || column.key !== "road_price");
}

/**
 * @param {Instance} instance
 * @param {Ranking} ranking
 * @param {(bid: ListedBid) => void} choose
 */
function showRanking(instance, ranking, choose) {
  const columns = columnsFor(instance);
  const headings = columns.map(({ title, unit, isDetail }) =>
    create("th", isDetail ? "detail" : "", title, create("small", "", unit ?? "")),
  );
  element("ranking-head").replaceChildren(
    create("th", "", "Rank"),
    create("th", "", "Company"),
    ...headings,
  );

  const rows = ranking.ranking.map((bid) => {
    const button = create("button", "link", companyOf(bid));
    button.addEventListener("click", () => choose(bid));
    const cells = columns.map(({ key, isDetail }) =>
      create("td", isDetail ? "detail" : "", grouped(bid[key])),
    );
    const rank = create("td", "", grouped(bid.rank));
    return create("tr", bid.rank === 1 ? "first" : "", rank, create("td", "", button), ...cells);
  });
  element("ranking-rows").replaceChildren(...rows);

  const isCut = rows.length < rankedCount(ranking);
  const cut = isCut
    ? `These are the ${rows.length} cheapest bids; a download has up to 10,000. `
    : "";
  element("ranking-note").textContent =
    `${cut}The price to win is the highest airport price at which a bid would beat every other. ` +
    "Choose a company to see its plan.";
  element("ranking").hidden = rows.length === 0;
}

/**
 * @param {Ranking} ranking
 * @param {string[]} warnings
 */
function showNotices({ left_out, infeasible_count, invalid_count }, warnings) {
  const notices = warnings.map((warning) => notice("warning", warning));
  for (const bid of left_out) {
    const cap = `it can build ${counted(Number(bid.max_airports), "airport")}, but `;
    const cause = bid.status === "infeasible" ? cap + bid.note : bid.note;
    notices.push(notice(bid.status, create("strong", "", companyOf(bid)), `: ${cause}`));
  }
  if (left_out.length < infeasible_count + invalid_count) {
    notices.push(notice("more", "The award's workbook lists every bid that was left out."));
  }
  element("notice-list").replaceChildren(...notices);
  element("notices").hidden = notices.length === 0;
  element("see-notices").hidden = notices.length === 0;
}

/**
 * @param {string} kind
 * @param {(Node | string)[]} text
 */
function notice(kind, ...text) {
  return create("li", "notice", create("span", `tag ${kind}`, kind), create("span", "", ...text));
}

onClick("see-notices", () => element("notices-title").focus());
