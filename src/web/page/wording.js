// Amounts, counts and names as the page shows them.

/** @import { Instance, ListedBid } from "./replies.js" */

/**
 * Puts commas between the thousands. It works on the text, so no digit is rounded.
 * @param {string | number | null | undefined} amount
 */
export function grouped(amount) {
  if (amount === null || amount === undefined) return "–";
  return String(amount).replace(/\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

/**
 * @param {string | null | undefined} amount
 * @param {string | null | undefined} unit
 */
export function withUnit(amount, unit) {
  return unit ? `${grouped(amount)} ${unit}` : grouped(amount);
}

/**
 * As in "1 bid" and "2 bids".
 * @param {number} count
 * @param {string} noun
 */
export function counted(count, noun) {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {ListedBid} bid */
export function companyOf(bid) {
  return bid.company || `Bid ${bid.bid}`;
}

/**
 * What a road price is counted in, as in "EUR per km".
 * @param {Instance} instance
 */
export function roadPriceUnit(instance) {
  const multiple = instance.road_price_per === 1 ? "" : `${grouped(instance.road_price_per)} `;
  return `${instance.currency} per ${multiple}${instance.length_unit}`;
}

/** @param {Instance} instance */
export function describeMap(instance) {
  const parts = [counted(instance.town_count, "town"), counted(instance.region_count, "region")];
  if (instance.road_price) {
    parts.push(`roads at ${withUnit(instance.road_price, roadPriceUnit(instance))}`);
  } else if (instance.currency) {
    parts.push(`roads as bid, in ${roadPriceUnit(instance)}`);
  }
  return parts.join(", ");
}
