// @ts-check
// A path's trends from the journal, and their download.

import { explain, get, request } from '../api.js';
import { choice, el, panel, setText } from '../dom.js';
import { formula, fractionScale, temperatureScale, timeText, transmissionScale } from '../format.js';
import { live } from '../live.js';
import { poll } from '../poll.js';
import { axis, chart } from './chart.js';
import { dashOf, gapShading, seriesOf } from './trend-series.js';

/** @typedef {{name: string, spanS: number, stepS: number, refreshS: number}} Range */
/** @typedef {import('./trend-series.js').Step} Step */

const HOUR = 3600, DAY = 24 * HOUR;

/** @type {Range[]} */
const RANGES = [
  { name: '1 min', spanS: 60, stepS: 1, refreshS: 1 },
  { name: '10 min', spanS: 600, stepS: 2, refreshS: 2 },
  { name: '1 h', spanS: HOUR, stepS: 60, refreshS: 10 },
  { name: '8 h', spanS: 8 * HOUR, stepS: 60, refreshS: 30 },
  { name: '1 day', spanS: DAY, stepS: 180, refreshS: 30 },
  { name: '7 days', spanS: 7 * DAY, stepS: 1200, refreshS: 60 },
  { name: '30 days', spanS: 30 * DAY, stepS: HOUR, refreshS: 60 },
];

/** A backlog can fill an old gap, so now and then the whole range is read, and otherwise only its end. */
const TURNS_BETWEEN_FULL_READS = 30;

let range = RANGES[0];

/** @param {number} time */
const iso = time => new Date(time).toISOString();

/** @param {number} seconds */
const stepText = seconds => seconds < 60 ? `${seconds} s` : `${seconds / 60} min`;

/** Every measurement up to an hour, and beyond that each minute's summary. @param {string} path */
async function download(path) {
  const table = range.spanS <= HOUR ? 'measurements' : 'history';
  const response = await request(`api/${table}`, { query: { path, from: `-${range.spanS}s`, format: 'csv' } });
  const href = URL.createObjectURL(await response.blob());
  el('a', { href, download: `${path.replace(/[^\p{L}\p{N}_-]+/gu, '_')}-${table}.csv` }).click();
  setTimeout(URL.revokeObjectURL, 60_000, href);
}

/**
 * @param {import('../types.js').PlannedPath} path @param {Step[]} steps
 * @returns {{title: string, quantities: string[], scale: import('../types.js').Scale, key?: string}[]}
 */
const plotsOf = (path, steps) => [
  { title: 'Temperature', quantities: ['temperature_k'], scale: temperatureScale() },
  ...path.species.map(name => ({
    title: formula(name),
    quantities: [`mole_fraction.${name}`],
    scale: fractionScale(Math.max(0, ...steps.map(step => step.row[`mole_fraction.${name}.max`] ?? 0))),
  })),
  {
    title: 'Transmission',
    quantities: path.lasers.map(laser => `${laser}.transmission`),
    scale: transmissionScale,
    key: path.lasers.map((laser, index) => `${laser} ${dashOf(index)}`).join(', '),
  },
];

/** @param {import('../types.js').PlannedPath} path @param {Range} shown @param {AbortSignal} signal */
function charts(path, shown, signal) {
  const figures = plotsOf(path, []).map(() => chart(signal));
  const element = el('div', { class: 'trends' }, ...figures.map(figure => figure.element), el('p', { class: 'hint' },
    `Each ${stepText(shown.stepS)}: the mean, within minimum and maximum. Shaded: valid measurements are missing.`));
  const stepMs = 1000 * shown.stepS, overdueMs = 2000 * path.period_s + 5000;
  /** @type {Step[]} */
  let steps = [];
  let turns = 0;

  poll(element, 1000 * shown.refreshS, signal, async loading => {
    const now = live.timeMs, from = now - 1000 * shown.spanS;
    const isFull = turns % TURNS_BETWEEN_FULL_READS === 0 || !steps.length;
    const since = Math.floor(Math.max(from, isFull ? 0 : steps[steps.length - 1].start - overdueMs) / stepMs) * stepMs;
    /** @type {any[]} */
    const rows = await get('api/history', { path: path.name, from: iso(since), step: `${shown.stepS}s` }, loading);
    turns++;
    steps = [
      ...steps.filter(step => step.start < since && step.start + stepMs > from),
      ...rows.map(row => ({ start: Date.parse(row.time), availability: row.availability, row })),
    ];

    await Promise.all(plotsOf(path, steps).map(({ title, quantities, scale, key }, place) => {
      const means = steps.flatMap(step => quantities.flatMap(quantity => step.row[`${quantity}.mean`] ?? []));
      const extent = means.length ? `${scale.text(Math.min(...means))} to ${scale.text(Math.max(...means))}` : 'No values';
      /** @param {{seriesName: string, value: number[]}[]} hits */
      const formatter = hits => [timeText(hits[0].value[0]), ...hits.filter(hit => quantities.includes(hit.seriesName))
        .map(({ value: [, mean] }) => typeof mean === 'number' ? `${+mean.toPrecision(5)} ${scale.unit}` : 'No value'),
      ].join('\n');
      return figures[place].draw(`${title} (${scale.unit})`, key ?? extent, {
        grid: { left: 56, right: 24, top: 10, bottom: 24 },
        tooltip: { trigger: 'axis', renderMode: 'richText', confine: true, formatter },
        xAxis: axis({ type: 'time', min: from, max: now, splitNumber: 4 },
          { formatter: { month: '{MMM} {d}', day: '{MMM} {d}', second: '{HH}:{mm}:{ss}' } }),
        yAxis: axis({ type: 'value', scale: !key, splitNumber: 3 }, { formatter: (/** @type {number} */ tick) => String(tick) }),
        series: [
          gapShading(steps, stepMs, from, now - overdueMs),
          ...quantities.flatMap((quantity, index) => seriesOf(steps, stepMs, now, quantity, scale, index)),
        ],
      });
    }));
  });
  return element;
}

/** @param {import('../types.js').PlannedPath} path @param {AbortSignal} signal */
export function trends(path, signal) {
  const [content, problem] = [el('div'), el('p', { class: 'problem', role: 'alert' })];
  let showing = new AbortController();
  /** @param {Range} chosen */
  function show(chosen) {
    range = chosen;
    showing.abort();
    showing = new AbortController();
    content.replaceChildren(charts(path, range, AbortSignal.any([signal, showing.signal])));
  }
  show(range);

  const csv = el('button', {
    type: 'button',
    click: async () => {
      csv.disabled = true;
      setText(problem, await download(path.name).then(() => '', explain));
      csv.disabled = false;
    },
  }, 'Download CSV');
  return panel('Trends', [choice('Range of the trends', RANGES.map(one => [one.name, one]), range, show), csv], problem, content);
}
