// The award, the ranking below it, and all that a buyer should check first.

/** @import { Instance, ListedBid, RankedBid, Ranking } from "./replies.js" */

import { create, element, figure } from "./dom.js";
import { companyOf, counted, describeMap, grouped, roadPriceUnit, withUnit } from "./wording.js";

/**
 * @param {Instance} instance
 * @param {Ranking} ranking
 * @param {(bid: ListedBid) => void} choose Called when the buyer picks a company.
 */
export function showAward(instance, ranking, choose) {
  const warnings = [...(instance.warnings ?? []), ...ranking.warnings];
  showVerdict(instance, ranking);
  showCautions(ranking, warnings);
  showRanking(instance, ranking, choose);
  showNotices(ranking, warnings);
  element("terms").textContent = `The map has ${describeMap(instance)}. Its id is ${instance.id}.`;
}

/**
 * @param {Instance} instance
 * @param {Ranking} ranking
 */
function showVerdict({ currency }, { award, ranking: rows, bid_count }) {
  const [first, second] = rows;
  const total = withUnit(award.total, currency);
  const figures = [];
  let verdict = bid_count === 0 ? "No winner: there are no bids" : "No winner: no bid can be built";
  if (award.outcome === "winner") {
    verdict = `${companyOf(first)} wins`;
    figures.push(figure("Total cost", total, `the lowest of ${counted(bid_count, "bid")}`));
  } else if (award.outcome === "tie") {
    verdict = `No single winner: ${counted(award.tied, "bid")} tie`;
    const tied = rows
      .filter((row) => row.rank === 1)
      .slice(0, 5)
      .map(companyOf);
    const others = award.tied > tied.length ? " and others" : "";
    figures.push(figure("Total cost", total, `from ${tied.join(", ")}${others}`));
  }
  if (award.margin !== null) {
    figures.push(figure("Margin", withUnit(award.margin, currency), `below ${companyOf(second)}`));
  }
  element("verdict").textContent = verdict;
  element("award-figures").replaceChildren(...figures);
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
    cautions.push(
      `Left out as invalid: ${grouped(invalid_count)} ${outOf}. The winner may change once that is mended.`,
    );
  }
  if (infeasible_count > 0) {
    cautions.push(`Left out for too few airports: ${grouped(infeasible_count)} ${outOf}.`);
  }
  if (warnings.length > 0) {
    cautions.push(`Read the ${counted(warnings.length, "warning")} below the ranking.`);
  }
  const lines = cautions.map((text) => create("p", "", text));
  element("cautions").replaceChildren(
    ...(lines.length ? [create("div", "banner caution", ...lines)] : []),
  );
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

  const isCut = rows.length + ranking.infeasible_count + ranking.invalid_count < ranking.bid_count;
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
    notices.push(notice(bid.status, create("strong", "", companyOf(bid)), `: ${bid.note}`));
  }
  if (left_out.length < infeasible_count + invalid_count) {
    notices.push(notice("more", "The award's workbook lists every bid that was left out."));
  }
  element("notice-list").replaceChildren(...notices);
  element("notices").hidden = notices.length === 0;
}

/**
 * @param {string} kind
 * @param {(Node | string)[]} text
 */
function notice(kind, ...text) {
  return create("li", "notice", create("span", `tag ${kind}`, kind), create("span", "", ...text));
}
