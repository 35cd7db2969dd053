// @ts-check
// A map's cells as pixels. The ramp is muted and has none of the alarms' colours; lighter is more.

const RAMP = [[32, 40, 54], [66, 80, 98], [124, 126, 126], [196, 180, 150], [252, 244, 222]];
const PAPER = [228, 230, 232];
const PIXELS_PER_CELL = 12, STRIPE = 9;

/** @param {number} share From 0 to 1. */
function colourOf(share) {
  const place = Math.min(Math.max(share, 0), 1) * (RAMP.length - 1);
  const below = Math.min(Math.floor(place), RAMP.length - 2);
  return RAMP[below].map((from, channel) => from + (place - below) * (RAMP[below + 1][channel] - from));
}

const COLOURS = Array.from({ length: 256 }, (_, level) => colourOf(level / 255));

export const RAMP_GRADIENT = `linear-gradient(to right, ${RAMP.map(colour => `rgb(${colour})`)})`;

/**
 * Interpolates between the cells' centres. A cell without a value stays blank, and poor coverage is faded and striped,
 * because fading alone would look like another value.
 * @param {HTMLCanvasElement} canvas @param {import('../types.js').GasMap} map
 * @param {(number | null)[]} shares Each cell's place on the ramp.
 */
export function paintMap(canvas, map, shares) {
  const { columns, rows, coverage } = map;
  const image = new ImageData(columns * PIXELS_PER_CELL, rows * PIXELS_PER_CELL);
  /** @param {number} pixel @param {number} count */
  const placeOf = (pixel, count) => Math.min(Math.max((pixel + 0.5) / PIXELS_PER_CELL - 0.5, 0), count - 1.001);

  for (let y = 0, at = 0; y < image.height; y++) {
    const row = placeOf(image.height - 1 - y, rows), up = row % 1;
    for (let x = 0; x < image.width; x++, at += 4) {
      const column = placeOf(x, columns), right = column % 1;
      const own = shares[Math.round(row) * columns + Math.round(column)];
      if (typeof own !== 'number') continue;

      let share = 0, covered = 0;
      for (let corner = 0; corner < 4; corner++) {
        const cell = (Math.floor(row) + (corner >> 1)) * columns + Math.floor(column) + (corner & 1);
        const weight = (corner >> 1 ? up : 1 - up) * (corner & 1 ? right : 1 - right);
        share += weight * (shares[cell] ?? own);
        covered += weight * coverage[cell];
      }

      const fade = covered >= map.poor_coverage ? 0
        : (x + y) % STRIPE < 2 ? 0.7 : 0.25 + 0.65 * (1 - covered / map.poor_coverage);
      const colour = COLOURS[Math.round(255 * Math.min(Math.max(share, 0), 1))];
      for (let channel = 0; channel < 3; channel++) {
        image.data[at + channel] = colour[channel] + fade * (PAPER[channel] - colour[channel]);
      }
      image.data[at + 3] = 255;
    }
  }

  [canvas.width, canvas.height] = [image.width, image.height];
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
