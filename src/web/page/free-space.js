// Keeps track of which parts of the map's view are taken, so that no text covers anything else.

/** @import { Camera } from "./camera.js" */

/** @typedef {{left: number, top: number, right: number, bottom: number}} Area */

/** Space is given out in squares of this many pixels. */
const CELL = 3;

/**
 * @param {number} left
 * @param {number} top
 * @param {number} width
 * @param {number} height
 * @returns {Area}
 */
export function areaAt(left, top, width, height) {
  return { left, top, right: left + width, bottom: top + height };
}

/**
 * @param {Area} one
 * @param {Area} other
 */
export function overlap(one, other) {
  const sharesColumns = one.left < other.right && other.left < one.right;
  return sharesColumns && one.top < other.bottom && other.top < one.bottom;
}

export class FreeSpace {
  #columns;
  #rows;
  #isTaken;

  /** @param {Camera} camera */
  constructor({ width, height }) {
    this.#columns = Math.ceil(width / CELL);
    this.#rows = Math.ceil(height / CELL);
    this.#isTaken = new Uint8Array(this.#columns * this.#rows);
  }

  /**
   * @param {Area} area
   * @param {number} [margin]
   */
  take(area, margin = 0) {
    for (const cells of this.#cellsUnder(area, margin)) cells.fill(1);
  }

  /**
   * Whether all of `area` is in view and not yet taken.
   * @param {Area} area
   */
  isFree(area) {
    if (area.left < 0 || area.right > this.#columns * CELL) return false;
    if (area.top < 0 || area.bottom > this.#rows * CELL) return false;
    return !this.#cellsUnder(area, 0).some((cells) => cells.includes(1));
  }

  /**
   * The cells in view that the area touches, row by row.
   * @param {Area} area
   * @param {number} margin
   */
  #cellsUnder({ left, top, right, bottom }, margin) {
    const firstColumn = Math.max(Math.floor((left - margin) / CELL), 0);
    const endColumn = Math.min(Math.ceil((right + margin) / CELL), this.#columns);
    const firstRow = Math.max(Math.floor((top - margin) / CELL), 0);
    const endRow = Math.min(Math.ceil((bottom + margin) / CELL), this.#rows);
    if (endColumn <= firstColumn) return [];

    const rows = [];
    for (let row = firstRow; row < endRow; row++) {
      const start = row * this.#columns;
      rows.push(this.#isTaken.subarray(start + firstColumn, start + endColumn));
    }
    return rows;
  }
}
