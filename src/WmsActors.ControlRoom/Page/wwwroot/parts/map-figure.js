// @ts-check
// One quantity's map with its paths, axes and legend.

import { el, pathAddress, redraw, setText, svg } from '../dom.js';
import { counted, fractionScale, temperatureScale } from '../format.js';
import { RAMP_GRADIENT, paintMap } from './map-paint.js';

/** @typedef {import('../types.js').GasMap} GasMap */

const LEGEND_TICKS = 5, MOST_NAMED = 6;

/** A flat field must look flat, so the legend spans at least this share of its top. */
const LEAST_SPAN = 0.08;

/** Round numbers around a range. @param {number} low @param {number} high @param {number} most */
function ticksAround(low, high, most) {
  const rough = (high - low) / most || 1, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find(factor => factor * power >= rough) ?? 10);
  const first = Math.floor(low / step), count = Math.max(1, Math.ceil(high / step) - first) + 1;
  return Array.from({ length: count }, (_, index) => +((first + index) * step).toPrecision(10));
}

/** @param {GasMap} map */
const sizeOf = map => [map.columns * map.cell_cm, map.rows * map.cell_cm];

/** @param {GasMap} map */
function overlayOf(map) {
  const [[left, bottom], [width, height]] = [map.origin_cm, sizeOf(map)];
  /** @param {number} cm */
  const x = cm => `${100 * (cm - left) / width}%`;
  /** @param {number} cm */
  const y = cm => `${100 * (1 - (cm - bottom) / height)}%`;
  /** @param {number} from @param {number} length */
  const ticks = (from, length) => ticksAround(from, from + length, Math.max(2, 6 * length / Math.max(width, height)))
    .filter(cm => cm >= from - 1e-6 && cm <= from + length + 1e-6);

  return [
    ...ticks(left, width).map(cm => svg('text', { x: x(cm), y: '100%', dy: 16, 'text-anchor': 'middle' }, String(cm))),
    ...ticks(bottom, height).map(cm => svg('text', { x: -6, y: y(cm), dy: 4, 'text-anchor': 'end' }, String(cm))),
    svg('text', { x: '100%', y: '100%', dy: 31, 'text-anchor': 'end' }, 'x (cm)'),
    svg('text', { x: -30, y: -10 }, 'y (cm)'),
    ...map.paths.map(({ name, from_cm: from, to_cm: to, used }) => {
      const ends = { x1: x(from[0]), y1: y(from[1]), x2: x(to[0]), y2: y(to[1]) };
      return svg('a', { href: pathAddress(name), tabindex: -1, class: used ? 'beam' : 'beam dropped' },
        svg('title', {}, used ? name : `${name}: left out`), svg('line', { class: 'reach', ...ends }), svg('line', ends));
    }),
  ];
}

/** @param {GasMap} map */
function pathsText(map) {
  const dropped = map.paths.filter(path => !path.used).map(path => path.name);
  const names = dropped.length > MOST_NAMED ? counted(dropped.length, 'path') : dropped.join(', ');
  return `From ${map.paths.length - dropped.length} of ${counted(map.paths.length, 'path')}.`
    + `${names && ` Left out (red dashes): ${names}.`} Striped regions are poorly covered.`;
}

/** @param {string | null} species Null for the temperature. */
export function mapFigure(species) {
  const [canvas, overlay] = [el('canvas'), svg('svg', { 'aria-hidden': 'true' })];
  const [ramp, labels] = [el('div', { class: 'ramp' }), el('div', { class: 'ticks' })];
  const [reading, caption] = [el('p', { class: 'reading' }), el('p', { class: 'hint' })];
  const plane = el('div', { class: 'plane' }, canvas, overlay);
  ramp.style.background = RAMP_GRADIENT;
  let [ticks, unit, showReading] = [[0, 0], '', () => {}];
  /** Shares of the width and height, from the lower left. @type {number[] | null} */
  let pointer = null;

  plane.addEventListener('pointermove', event => {
    const box = plane.getBoundingClientRect();
    pointer = [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height];
    showReading();
  });
  plane.addEventListener('pointerleave', () => {
    pointer = null;
    showReading();
  });

  /** The legend moves only when it must, so that a colour keeps its meaning. @param {number} low @param {number} high */
  function fitLegend(low, high, force = false) {
    const [first, last] = [ticks[0], ticks[ticks.length - 1]];
    if (force || low < first || high > last || high - low < 0.35 * (last - first)) ticks = ticksAround(low, high, LEGEND_TICKS);
  }

  /** @param {GasMap} map */
  function draw(map) {
    const values = (species === null ? map.temperature_k : map.mole_fraction[species]) ?? [];
    const known = values.flatMap((value, cell) => value === null ? [] : [{ value, cell }]);
    const covered = known.filter(({ cell }) => map.coverage[cell] >= map.poor_coverage);
    const ranked = (covered.length ? covered : known).sort((a, b) => a.value - b.value);
    const [least, most] = [ranked.at(0), ranked.at(-1)];
    const scale = species === null ? temperatureScale() : fractionScale(most?.value);
    if (least && most) {
      const margin = Math.max(0, LEAST_SPAN * most.value - (most.value - least.value)) / 2;
      fitLegend(scale.convert(least.value - margin), scale.convert(most.value + margin), unit !== scale.unit);
      unit = scale.unit;
    }

    const [width, height] = sizeOf(map), span = ticks[ticks.length - 1] - ticks[0];
    plane.style.setProperty('--aspect', String(width / height));
    paintMap(canvas, map, values.map(value => value === null ? null : (scale.convert(value) - ticks[0]) / span));
    redraw(overlay, [map.origin_cm, width, height, map.paths], () => overlayOf(map));
    redraw(labels, [ticks, unit], () => unit ? ticks.map(tick => el('span', {}, `${tick} ${unit}`)) : []);
    setText(caption, pathsText(map));

    /** @param {number} cell */
    const describe = cell => {
      const centre = [cell % map.columns, Math.floor(cell / map.columns)]
        .map((place, axis) => +(map.origin_cm[axis] + (place + 0.5) * map.cell_cm).toPrecision(3));
      const doubt = map.coverage[cell] < map.poor_coverage ? ', poorly covered' : '';
      return `${scale.text(values[cell])} at (${centre.join(', ')}) cm${doubt}`;
    };
    showReading = () => setText(reading, pointer?.every(share => share >= 0 && share < 1)
      ? describe(Math.floor(pointer[1] * map.rows) * map.columns + Math.floor(pointer[0] * map.columns))
      : most ? `Highest: ${describe(most.cell)}` : 'No map: too few paths have a valid value.');
    showReading();
  }

  return { element: el('figure', { class: 'map' }, plane, ramp, labels, el('figcaption', {}, reading, caption)), draw };
}
