// @ts-check
// A path's current values, why its status is not good, and its pressure.

import { el, panel, redraw, setText } from '../dom.js';
import { UNKNOWN, durationText, formula, fractionText, temperatureScale, transmissionText } from '../format.js';
import { live } from '../live.js';
import { causeOf, reasonOf } from '../reasons.js';
import { change } from '../sign-in.js';
import { badge, standingOf } from '../status.js';

/** @typedef {import('../types.js').PathRecord} PathRecord */

/** @param {string} code @param {PathRecord['interruption']} interruption */
function reasonItem(code, interruption) {
  const { title, meaning, remedy } = reasonOf(code);
  const cause = code === 'stale' && interruption
    ? ` The last word from its station: ${causeOf(interruption.cause)}${interruption.detail && ` (${interruption.detail})`}.`
    : '';
  return el('li', {}, el('p', {}, el('strong', {}, `${title}. `), meaning, cause, ' ', el('code', {}, code)),
    el('p', {}, el('span', { class: 'quiet' }, 'What to do: '), remedy));
}

/** @param {import('../types.js').PlannedPath} path */
function pressureForm(path) {
  const input = el('input', { type: 'number', step: 'any', min: 0, required: true });
  const problem = el('p', { class: 'problem', role: 'alert' });
  const details = el('details', { class: 'pressure' }, el('summary', {}, 'Set the pressure'));

  /** @param {number | null} pressureAtm */
  async function set(pressureAtm) {
    const refusal = await change('PUT', 'api/pressure', { path: path.name, pressure_atm: pressureAtm });
    setText(problem, refusal);
    details.open = refusal !== '';
  }

  /** @param {Event} event */
  const submit = event => {
    event.preventDefault();
    set(input.valueAsNumber);
  };
  details.append(el('form', { submit },
    el('label', { class: 'inline' }, 'Total pressure (atm)', input), el('button', {}, 'Set'),
    el('button', { type: 'button', click: () => set(null) }, `Back to the plant file's ${path.pressure_atm} atm`)), problem);
  return details;
}

/** @param {import('../types.js').PlannedPath} path @returns {import('../types.js').Part} */
export function faceplate(path) {
  const temperature = temperatureScale();
  /** @typedef {[string, (record: PathRecord) => string]} Reading */
  /** @type {Reading[]} */
  const readings = [
    ['Temperature', record => temperature.text(record.temperature_k)],
    ...path.species.map(name => /** @type {Reading} */ ([formula(name), record => fractionText(record.mole_fraction[name])])),
    ['Transmission', transmissionText],
    ['Pressure', record =>
      record.live_pressure_atm === null ? `${path.pressure_atm} atm` : `${record.live_pressure_atm} atm (set)`],
    ['Age', record => durationText(record.age_s)],
  ];
  const values = readings.map(() => el('dd'));
  const [status, reasons] = [el('span', { class: 'standing', role: 'status' }), el('ul', { class: 'reasons' })];
  const about = `Station ${path.station} · ${path.length_cm} cm · a result every ${+path.period_s.toPrecision(3)} s`;

  return {
    element: panel(path.name, [status, el('span', { class: 'quiet' }, about)],
      el('dl', { class: 'readings' }, ...readings.map(([name], index) => el('div', {}, el('dt', {}, name), values[index]))),
      reasons, pressureForm(path)),
    update() {
      const record = live.paths.get(path.name);
      const { signal, word } = standingOf(record);
      readings.forEach(([, text], index) => setText(values[index], record ? text(record) : UNKNOWN));
      redraw(status, word, () => [badge(signal, word)]);
      reasons.className = `reasons ${signal}`;
      redraw(reasons, [record?.reasons, record?.interruption],
        () => record?.reasons.map(code => reasonItem(code, record.interruption)) ?? []);
    },
  };
}
