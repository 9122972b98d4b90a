// A stored map with a file of bids, and the questions that the page asks about them.

/** @import { Drawing, Instance, ListedBid, Ranking, Terms } from "./replies.js" */

import { fetchFile, fetchJson } from "./server.js";

/** How many bids the page lists, and how many a download does. */
const SHOWN_BIDS = 100;
const DOWNLOADED_BIDS = 10_000;

const SVG = "image/svg+xml";
const AWARD_TYPES = {
  csv: "text/csv",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};

export class Tender {
  /**
   * @param {Instance} instance It is always called by its id, so a name that moves changes nothing.
   * @param {File} bids
   * @param {URLSearchParams} reading The options that say how to read the file.
   */
  constructor(instance, bids, reading) {
    this.instance = instance;
    this.bids = bids;
    this.reading = reading;
  }

  /**
   * @param {ListedBid | null} trial Other terms for one of the bids.
   * @param {AbortSignal} signal
   * @returns {Promise<Ranking>}
   */
  rank(trial, signal) {
    const path = this.#path("ranking", SHOWN_BIDS);
    return fetchJson({ activity: "Ranking the bids", path, body: this.#form(trial) }, signal);
  }

  /**
   * @param {keyof typeof AWARD_TYPES} extension
   * @param {AbortSignal} signal
   */
  awardFile(extension, signal) {
    const path = this.#path("ranking", DOWNLOADED_BIDS);
    const accept = AWARD_TYPES[extension];
    const body = this.#form(null);
    return fetchFile({ activity: "Writing the award", path, body, accept }, signal);
  }

  /**
   * @param {ListedBid} bid
   * @param {AbortSignal} signal
   * @returns {Promise<Drawing>}
   */
  drawing(bid, signal) {
    const path = `v1/instances/${this.instance.id}/drawing`;
    return fetchJson({ activity: "Planning", path, body: termsOf(bid) }, signal);
  }

  /**
   * @param {ListedBid} bid
   * @param {AbortSignal} signal
   */
  planPicture(bid, signal) {
    const path = `v1/instances/${this.instance.id}/plan`;
    const body = { company: bid.company, ...termsOf(bid) };
    return fetchFile({ activity: "Drawing the plan", path, body, accept: SVG }, signal);
  }

  /**
   * The curve at this bid's road price, with the leading bids marked.
   * @param {ListedBid} bid
   * @param {boolean} isTrial Whether the bid's terms differ from those in the file.
   * @param {AbortSignal} signal
   */
  curvePicture(bid, isTrial, signal) {
    const body = this.#form(isTrial ? bid : null);
    body.set("road_price", bid.road_price ?? "");
    const path = this.#path("curve");
    return fetchFile({ activity: "Drawing the curve", path, body, accept: SVG }, signal);
  }

  /**
   * The address of a route that reads the bids.
   * @param {string} route
   * @param {number} [top]
   */
  #path(route, top) {
    const query = new URLSearchParams(this.reading);
    if (top) query.set("top", String(top));
    return `v1/instances/${this.instance.id}/${route}?${query}`;
  }

  /** @param {ListedBid | null} trial */
  #form(trial) {
    const form = new FormData();
    form.set("bids", this.bids);
    if (trial) form.set("change", JSON.stringify({ bid: trial.bid, ...termsOf(trial) }));
    return form;
  }
}

/**
 * @param {ListedBid} bid
 * @returns {Terms}
 */
function termsOf({ airport_cost, max_airports, road_price }) {
  return { airport_cost, max_airports, road_price };
}
