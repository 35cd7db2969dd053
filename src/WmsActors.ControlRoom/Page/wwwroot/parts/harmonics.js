// @ts-check
// The harmonics of a path's latest measurement, with their fit.

import { get } from '../api.js';
import { el, panel, setText } from '../dom.js';
import { timeText } from '../format.js';
import { live } from '../live.js';
import { poll } from '../poll.js';
import { QUIET, axis, chart } from './chart.js';

/** @typedef {{order: number, measured: number[], fit: number[] | null}} Profile */
/** @typedef {{name: string, scan_ms: number[], harmonics: Profile[]}} Laser */

const INTERVAL_MS = 1000;
const STYLES = [
  ['#20262e', 'circle'], ['#55688a', 'rect'], ['#8f8166', 'triangle'], ['#59616b', 'diamond'], ['#98a2ad', 'circle'],
];

/** @param {number[]} times @param {Profile} profile @param {number} index */
function seriesOf(times, { order, measured, fit }, index) {
  const [color, symbol] = STYLES[index % STYLES.length];
  const name = `${order}f`;

  // Only the stretches around the line are kept, and no line may join them.
  const stepMs = times[1] - times[0];
  const curve = fit?.flatMap((value, at) =>
    times[at] - times[at - 1] > 1.5 * stepMs ? [[times[at], null], [times[at], value]] : [[times[at], value]]);
  return [
    { type: 'line', name, color, symbol: 'none', lineStyle: { width: 1.2 }, data: curve ?? [] },
    { type: 'scatter', name, color, symbol, symbolSize: 5, z: 3, data: measured.map((value, at) => [times[at], value]) },
  ];
}

/** @param {Laser} laser */
function misfitText({ harmonics: profiles }) {
  const residuals = profiles.flatMap(({ measured, fit }) => fit?.map((value, at) => measured[at] - value) ?? []);
  if (!residuals.length) return profiles.length ? 'No fit' : 'No signal';
  const peak = Math.max(...profiles.flatMap(profile => profile.measured.map(Math.abs)));
  return `Residual ${(100 * Math.hypot(...residuals) / Math.sqrt(residuals.length) / peak).toPrecision(2)} % of the peak (rms)`;
}

/** @param {import('../types.js').PlannedPath} path @param {AbortSignal} signal */
export function harmonics(path, signal) {
  const figures = path.lasers.map(() => chart(signal));
  const caption = el('p', { class: 'hint' });
  const content = el('div', { class: 'harmonics' }, ...figures.map(figure => figure.element), caption);

  poll(content, INTERVAL_MS, signal, async loading => {
    const isCurrent = live.paths.get(path.name)?.stale === false;
    /** @type {{time: string, lasers: Laser[]} | null} */
    const latest = isCurrent ? await get('api/harmonics', { path: path.name }, loading) : null;
    setText(caption, latest ? `Dots: measured at ${timeText(latest.time)}. Lines: the fit.` : 'There is no current measurement.');
    await Promise.all(figures.map((figure, index) => {
      const laser = latest?.lasers[index] ?? { name: path.lasers[index], scan_ms: [], harmonics: [] };
      figure.element.classList.toggle('no-signal', !laser.harmonics.length);
      return figure.draw(`${laser.name} (absorbance)`, misfitText(laser), {
        grid: { left: 56, right: 24, top: 28, bottom: 42 },
        legend: {
          top: 2, right: 20, itemWidth: 9, itemHeight: 9, textStyle: { color: QUIET },
          data: laser.harmonics.map(({ order }, at) => ({ name: `${order}f`, icon: STYLES[at % STYLES.length][1] })),
        },
        xAxis: axis({ type: 'value', scale: true, name: 'Time in the scan (ms)', nameLocation: 'middle', nameGap: 24 }),
        yAxis: axis({ type: 'value', splitNumber: 4 }),
        series: laser.harmonics.flatMap((profile, order) => seriesOf(laser.scan_ms, profile, order)),
      });
    }));
  });
  return panel('Harmonics', [], content);
}
