// Writes as many names on the map as fit: airports first, then towns, then regions.

/** @import { Camera } from "./camera.js" */
/** @import { ScreenBox } from "./scene.js" */

/** @typedef {{left: number, top: number, right: number, bottom: number}} Area */

/** Space is given out in squares of this many pixels. */
const CELL = 3;
const LINE_HEIGHT = 14;
/** With more towns in view, names would hide the plan. */
const MAX_NAMED_TOWNS = 400;

/** Which parts of the view are taken by a mark, a road or a name. */
class FreeSpace {
  /** @param {Camera} camera */
  constructor({ width, height }) {
    this.columns = Math.ceil(width / CELL);
    this.rows = Math.ceil(height / CELL);
    this.taken = new Uint8Array(this.columns * this.rows);
  }

  /**
   * @param {Area} area
   * @param {number} [margin]
   */
  take({ left, top, right, bottom }, margin = 0) {
    const first = Math.max(Math.floor((left - margin) / CELL), 0);
    const end = Math.min(Math.ceil((right + margin) / CELL), this.columns);
    for (
      let row = Math.max(Math.floor((top - margin) / CELL), 0);
      row * CELL < bottom + margin;
      row++
    ) {
      this.taken.fill(1, row * this.columns + first, row * this.columns + Math.max(first, end));
    }
  }

  /** @param {Area} area */
  isFree({ left, top, right, bottom }) {
    if (left < 0 || top < 0 || right > this.columns * CELL || bottom > this.rows * CELL)
      return false;
    for (let row = Math.floor(top / CELL); row * CELL < bottom; row++) {
      const start = row * this.columns;
      if (
        this.taken
          .subarray(start + Math.floor(left / CELL), start + Math.ceil(right / CELL))
          .includes(1)
      )
        return false;
    }
    return true;
  }
}

/**
 * Text is stroked in white first, which keeps it readable over whatever lies behind it.
 * @param {CanvasRenderingContext2D} context
 * @param {string} style
 * @param {string} colour
 */
export function setFont(context, style, colour) {
  context.font = `${style} Helvetica, Arial, "Liberation Sans", sans-serif`;
  context.textBaseline = "middle";
  context.fillStyle = colour;
  context.strokeStyle = "#fff";
  context.lineJoin = "round";
  context.lineWidth = 3;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Record<"regions" | "roads" | "towns" | "airports", ScreenBox[]>} inView
 */
export function paintNames(context, camera, { regions, roads, towns, airports }) {
  if (towns.length + airports.length > MAX_NAMED_TOWNS) return;
  const space = new FreeSpace(camera);
  for (const road of roads) space.take(road, 1);
  for (const town of towns) space.take(town, 3);
  for (const airport of airports) space.take(airport, 9);

  setFont(context, "bold 13px", "#1c2733");
  for (const airport of airports) nameTown(context, space, airport, 15);
  setFont(context, "12px", "#1c2733");
  for (const town of towns) nameTown(context, space, town, 9);
  setFont(context, "12px", "#3f6b34");
  for (const region of regions) nameRegion(context, space, region);
}

/**
 * Tries the four sides of the town's mark and then its corners, and leaves the name out if all are taken.
 * @param {CanvasRenderingContext2D} context
 * @param {FreeSpace} space
 * @param {ScreenBox} town
 * @param {number} gap
 */
function nameTown(context, space, { left: x, top: y, name }, gap) {
  if (!name) return;
  const width = context.measureText(name).width;
  const height = 11;
  const near = gap * 0.8;
  const corners = [
    { left: x + gap, top: y - height / 2 },
    { left: x - gap - width, top: y - height / 2 },
    { left: x - width / 2, top: y - gap - height },
    { left: x - width / 2, top: y + gap },
    { left: x + near, top: y - near - height },
    { left: x + near, top: y + near },
    { left: x - near - width, top: y - near - height },
    { left: x - near - width, top: y + near },
  ];
  const areas = corners.map(({ left, top }) => ({
    left,
    top,
    right: left + width,
    bottom: top + height,
  }));
  const area = areas.find((area) => space.isFree(area));
  if (!area) return;
  space.take(area, 2);
  context.strokeText(name, area.left, area.top + height / 2);
  context.fillText(name, area.left, area.top + height / 2);
}

/**
 * Centres the name in the region, on one line or with a word to each line, if either fits.
 * @param {CanvasRenderingContext2D} context
 * @param {FreeSpace} space
 * @param {ScreenBox} region
 */
function nameRegion(context, space, { left, top, right, bottom, name }) {
  if (!name || bottom - top < LINE_HEIGHT) return;
  const x = (left + right) / 2;
  const y = (top + bottom) / 2;
  for (const lines of [[name], name.split(" ")]) {
    const widths = lines.map((line) => context.measureText(line).width);
    const width = Math.max(...widths);
    const height = lines.length * LINE_HEIGHT;
    const area = {
      left: x - width / 2,
      top: y - height / 2,
      right: x + width / 2,
      bottom: y + height / 2,
    };
    if (area.left < left || area.top < top || !space.isFree(area)) continue;
    space.take(area);
    for (const [i, line] of lines.entries()) {
      context.fillText(line, x - widths[i] / 2, area.top + (i + 0.5) * LINE_HEIGHT);
    }
    return;
  }
}
