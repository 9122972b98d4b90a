// The grid behind the map, at round coordinates, and the numbers along its edges.

/** @import { Camera } from "./camera.js" */
/** @import { FreeSpace } from "./free-space.js" */
/** @import { Drawing } from "./replies.js" */

import { setFont, TEXT_HEIGHT, writeWhereFree } from "./map-names.js";
import { withUnit } from "./wording.js";

/** The least distance between two lines. */
const MIN_PIXELS = 90;
/** The distance from a number to its line, and to the edge of the view. */
const GAP = 4;

export class Grid {
  /**
   * @param {Camera} camera
   * @param {Drawing} drawing
   */
  constructor(camera, drawing) {
    const spacing = roundUp(Math.max(MIN_PIXELS / camera.scale, 1));
    const { west, east, south, north } = camera.edges;
    this.camera = camera;
    this.drawing = drawing;
    this.columns = multiplesBetween(west, east, spacing);
    this.rows = multiplesBetween(south, north, spacing);
  }

  /** @param {CanvasRenderingContext2D} context */
  paintLines(context) {
    const { camera } = this;
    context.fillStyle = "#edf0f3";
    for (const x of this.columns) {
      context.fillRect(Math.round(camera.screenX(x)), 0, 1, camera.height);
    }
    for (const y of this.rows) {
      context.fillRect(0, Math.round(camera.screenY(y)), camera.width, 1);
    }
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {FreeSpace} space
   */
  paintNumbers(context, space) {
    const { camera } = this;
    setFont(context, "11px", "#5b6875");
    for (const x of this.columns) {
      const place = { left: camera.screenX(x) + GAP, top: camera.height - GAP - TEXT_HEIGHT };
      writeWhereFree(context, space, this.#label(x), () => [place]);
    }
    for (const y of this.rows) {
      const place = { left: GAP, top: camera.screenY(y) - GAP - TEXT_HEIGHT };
      writeWhereFree(context, space, this.#label(y), () => [place]);
    }
  }

  /** @param {number} steps */
  #label(steps) {
    const { length_decimals, length_unit } = this.drawing;
    const number = (steps / 10 ** length_decimals).toLocaleString("en", {
      maximumFractionDigits: length_decimals,
      useGrouping: false,
    });
    return withUnit(number, length_unit);
  }
}

/**
 * The least number of 1, 2 or 5 times a power of ten that is no less than `value`.
 * @param {number} value
 */
function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  const factor = [1, 2, 5].find((factor) => factor * power >= value) ?? 10;
  return factor * power;
}

/**
 * @param {number} from
 * @param {number} to
 * @param {number} spacing
 */
function multiplesBetween(from, to, spacing) {
  const multiples = [];
  for (let value = Math.floor(from / spacing) * spacing; value <= to; value += spacing) {
    if (value >= from) multiples.push(value);
  }
  return multiples;
}
