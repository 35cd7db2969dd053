// @ts-check
// Steps of history as chart series, with gaps as gaps.

import { INK } from './chart.js';

/** @typedef {{start: number, availability: number, row: Record<string, number | null>}} Step */

const DASHES = ['solid', 'dashed', 'dotted'];

/**
 * A quantity's mean as a line, within the band from its minimum to its maximum.
 * @param {Step[]} steps @param {number} stepMs @param {number} now @param {string} quantity
 * @param {import('../types.js').Scale} scale @param {number} index Its place among the chart's quantities.
 */
export function seriesOf(steps, stepMs, now, quantity, scale, index) {
  // A step that one long measurement only passes through is no gap.
  const points = steps.filter(step => step.row.measurements || !step.availability).map(({ start, row }) => {
    const [min, mean, max] = ['min', 'mean', 'max'].map(name => row[`${quantity}.${name}`])
      .map(value => typeof value === 'number' ? scale.convert(value) : null);
    const time = (start + Math.min(start + stepMs, now)) / 2;
    return { time, min, mean, width: min === null || max === null ? null : max - min };
  });
  /** @param {number} at */
  const isAlone = at => (points[at - 1]?.mean ?? points[at + 1]?.mean ?? null) === null;
  const edge = { type: 'line', stack: quantity, stackStrategy: 'all', symbol: 'none', silent: true, lineStyle: { width: 0 } };

  return [
    { ...edge, data: points.map(point => [point.time, point.min]) },
    { ...edge, data: points.map(point => [point.time, point.width]), areaStyle: { color: INK, opacity: 0.16 } },
    {
      type: 'line',
      name: quantity,
      color: INK,
      symbol: 'circle',
      showAllSymbol: true,
      lineStyle: { width: 1.5, type: DASHES[index % DASHES.length] },
      data: points.map((point, at) => ({ value: [point.time, point.mean], symbolSize: isAlone(at) ? 5 : 0 })),
    },
  ];
}

/** @param {number} index */
export const dashOf = index => DASHES[index % DASHES.length];

/**
 * Shades the times without a valid measurement, and more lightly the steps that lack some.
 * @param {Step[]} steps @param {number} stepMs @param {number} from @param {number} dueBy Results are expected up to this time.
 */
export function gapShading(steps, stepMs, from, dueBy) {
  const negligibleMs = Math.min(5000, 0.25 * stepMs);
  /** @type {{from: number, to: number, isWhole: boolean}[]} */
  const gaps = [];
  /** @param {number} start @param {number} end @param {boolean} isWhole */
  const add = (start, end, isWhole) => {
    const last = gaps.at(-1);
    if (last?.to === start && last.isWhole === isWhole) last.to = end;
    else if (end > start) gaps.push({ from: Math.max(from, start), to: end, isWhole });
  };

  let reached = from;
  for (const { start, availability } of steps) {
    const end = availability ? Math.min(start + stepMs, dueBy) : start + stepMs;
    add(reached, Math.min(start, dueBy), true);
    if (end - start - availability * stepMs > negligibleMs) add(start, end, availability === 0);
    reached = start + stepMs;
  }
  add(reached, dueBy, true);

  const data = gaps.map(gap =>
    [{ xAxis: gap.from, itemStyle: { color: INK, opacity: gap.isWhole ? 0.11 : 0.05 } }, { xAxis: gap.to }]);
  return { type: 'line', data: [], markArea: { silent: true, data } };
}
