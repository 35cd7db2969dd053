// @ts-check
// Every path in one table, the abnormal first. Rows are made once; a snapshot changes only the cells that differ.

import { get } from '../api.js';
import { el, emptyRow, named, panel, pathLink, redraw, setText, table } from '../dom.js';
import { UNKNOWN, counted, durationText, formula, fractionText, temperatureScale, transmissionText } from '../format.js';
import { live } from '../live.js';
import { mapPanel } from '../parts/map-panel.js';
import { sparkline } from '../parts/sparkline.js';
import { poll } from '../poll.js';
import { badge, rankOf, standingOf, wordOf } from '../status.js';

const RECENT_INTERVAL_MS = 3000;

/** What the operator last chose, which outlives a visit to a path. */
const chosen = { filter: '', onlyAbnormal: false };

/** @param {import('../types.js').PlannedPath} path @param {string[]} species @param {boolean} showsStation */
function pathRow(path, species, showsStation) {
  const number = () => el('td', { class: 'number' });
  const [status, temperature, transmission, age] = [el('td', { class: 'status' }), number(), number(), number()];
  const fractions = species.map(number);
  const trend = sparkline();
  const scale = temperatureScale();
  temperature.classList.add('value');
  age.classList.add('quiet');

  return {
    path,
    trend,
    rank: 0,
    words: '',
    element: el('tr', { 'data-path': path.name },
      el('th', { scope: 'row' }, pathLink(path.name)), showsStation && el('td', { class: 'quiet' }, named(path.station)),
      status, temperature, ...fractions, el('td', {}, trend.element), transmission, age),

    /** @param {import('../types.js').Alarm[]} alarms */
    update(alarms) {
      const record = live.paths.get(path.name);
      const { signal, word, why } = standingOf(record);
      const names = alarms.map(alarm => alarm.alarm);
      redraw(status, [signal, word, why, names], () => [
        el('div', {}, badge(signal, word), why && el('span', { class: 'why' }, why),
          ...names.map(name => badge('alarm', `Alarm: ${name}`))),
      ]);
      setText(temperature, scale.text(record?.temperature_k));
      species.forEach((name, index) =>
        setText(fractions[index], path.species.includes(name) ? fractionText(record?.mole_fraction[name]) : ''));
      setText(transmission, transmissionText(record));
      setText(age, record ? durationText(record.age_s) : UNKNOWN);
      this.rank = rankOf(alarms.length ? 'alarm' : signal);
      this.words = [path.name, path.station, word, why, ...names].join('\n').toLowerCase();
    },
  };
}

/** @param {import('../types.js').Plant} plant */
function tally(plant) {
  const bySignal = Map.groupBy(plant.paths, path => standingOf(live.paths.get(path.name)).signal);
  return [...bySignal].sort(([a], [b]) => rankOf(a) - rankOf(b)).map(([signal, paths]) => ({ signal, count: paths.length }));
}

/** @param {import('../types.js').Plant} plant @param {AbortSignal} signal @returns {import('../types.js').Part} */
export function overview(plant, signal) {
  const species = [...new Set(plant.paths.flatMap(path => path.species))];
  const showsStation = new Set(plant.paths.map(path => path.station)).size > 1;
  const rows = plant.paths.map(path => pathRow(path, species, showsStation));
  const [body, summary] = [el('tbody'), el('span', { class: 'summary' })];
  const noMatch = emptyRow('No path matches.');
  /** @type {HTMLElement[]} */
  let shown = [];

  function update() {
    const alarms = Map.groupBy(live.alarms, alarm => alarm.path);
    rows.forEach(one => one.update(alarms.get(one.path.name) ?? []));
    const counts = tally(plant);
    redraw(summary, counts, () => counts.map(one => badge(one.signal, `${wordOf(one.signal)}: ${one.count}`)));

    const filter = chosen.filter.trim().toLowerCase();
    const wanted = rows.filter(one => one.words.includes(filter) && !(chosen.onlyAbnormal && one.rank === rankOf('good')))
      .sort((a, b) => a.rank - b.rank).map(one => one.element);
    if (!wanted.length) wanted.push(noMatch);
    if (wanted.length === shown.length && wanted.every((element, index) => element === shown[index])) return;
    const focused = document.activeElement;
    body.replaceChildren(...shown = wanted);
    if (focused instanceof HTMLElement && body.contains(focused)) focused.focus({ preventScroll: true });
  }

  const search = el('input', {
    type: 'search', placeholder: 'Filter', 'aria-label': 'Filter by path, station, status or alarm', value: chosen.filter,
    input: () => {
      chosen.filter = search.value;
      update();
    },
  });
  const abnormal = el('input', {
    type: 'checkbox', checked: chosen.onlyAbnormal,
    change: () => {
      chosen.onlyAbnormal = abnormal.checked;
      update();
    },
  });

  /** @param {string} text */
  const number = text => el('th', { class: 'number' }, text);
  const content = el('div', { class: 'paths' }, table([
    'Path', ...showsStation ? ['Station'] : [], 'Status', number('Temperature'), ...species.map(formula).map(number),
    'Last 3 min', number('Transmission'), number('Age'),
  ], body));
  poll(content, RECENT_INTERVAL_MS, signal, async loading => {
    const { kept, values } = await get('page/recent', undefined, loading);
    rows.forEach((one, index) => one.trend.draw(values[index] ?? [], kept));
  });

  const hasMap = plant.paths.some(path => path.from_cm);
  const tools = [summary, el('label', { class: 'inline' }, abnormal, 'Only abnormal'), search];
  return {
    element: el('div', { class: hasMap ? 'overview with-map' : 'overview' },
      panel(counted(plant.paths.length, 'path'), tools, content), hasMap && mapPanel(plant, signal).element),
    update,
  };
}
