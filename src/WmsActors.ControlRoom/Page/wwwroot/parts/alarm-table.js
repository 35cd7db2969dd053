// @ts-check
// The alarms that are active or unacknowledged, with their buttons.

import { el, emptyRow, named, panel, pathLink, redraw, row, setText, table } from '../dom.js';
import { formula, fractionScale, temperatureScale, timeText, transmissionScale } from '../format.js';
import { live } from '../live.js';
import { change } from '../sign-in.js';
import { badge } from '../status.js';

/** @typedef {import('../types.js').Alarm} Alarm */

/**
 * A condition such as "temperature_k above 1600" in the units that the page shows. Any other stays as it is.
 * @param {string} condition @param {number | null} value
 */
export function conditionText(condition, value = null) {
  const [, quantity = '', limits] = /^(.+?) ((?:above|below) .*)$/.exec(condition) ?? [];
  const species = /^mole_fraction\.(.+)/.exec(quantity)?.[1];
  const [name, scale] = quantity === 'temperature_k' ? ['Temperature', temperatureScale()]
    : species ? [formula(species), fractionScale(value ?? parseFloat(limits.slice(6)))]
    : quantity.endsWith('transmission') ? [quantity, transmissionScale] : [];
  if (!scale) return condition;
  const raisedAt = value === null ? '' : `, raised at ${scale.text(value)}`;
  return `${name} ${limits.replace(/(?<=above |below )[-+.\deE]+/g, limit => scale.text(+limit))}${raisedAt}`;
}

/** @param {Alarm} alarm */
const stateOf = alarm => alarm.active
  ? badge('alarm', alarm.acknowledged ? 'Active' : 'Active, unacknowledged')
  : badge('unknown', 'Cleared, unacknowledged');

/** @param {string | null} path Null for the whole plant. @returns {import('../types.js').Part} */
export function alarmTable(path) {
  const [body, problem] = [el('tbody'), el('p', { class: 'problem', role: 'alert' })];
  /** @type {Alarm[]} */
  let listed = [];

  /** @param {Alarm[]} alarms */
  async function acknowledge(alarms) {
    for (const alarm of alarms) {
      const refusal = await change('POST', 'api/alarms/acknowledge', { path: alarm.path, alarm: alarm.alarm });
      setText(problem, refusal);
      if (refusal) return;
    }
  }

  /** @param {Alarm} alarm */
  function alarmRow(alarm) {
    const label = `Acknowledge ${alarm.alarm} on ${alarm.path}`;
    const element = row(
      stateOf(alarm), pathLink(alarm.path), named(alarm.alarm),
      conditionText(alarm.condition, alarm.value), el('td', { class: 'time' }, timeText(alarm.raised_at)),
      alarm.acknowledged
        ? `By ${alarm.acknowledged_by}`
        : el('button', { type: 'button', 'aria-label': label, click: () => acknowledge([alarm]) }, 'Acknowledge'));
    element.classList.toggle('waiting', alarm.active && !alarm.acknowledged);
    return element;
  }

  const all = el('button', { type: 'button', click: () => acknowledge(listed.filter(alarm => !alarm.acknowledged)) },
    'Acknowledge all');
  const element = panel('Alarms', [all], problem, table(['State', 'Path', 'Alarm', 'Condition', 'Raised', 'Acknowledged'], body));
  element.classList.add('alarms');

  function update() {
    listed = live.alarms.filter(alarm => path === null || alarm.path === path)
      .sort((a, b) => +a.acknowledged - +b.acknowledged || Date.parse(b.raised_at) - Date.parse(a.raised_at));
    all.hidden = listed.filter(alarm => !alarm.acknowledged).length < 2;
    element.hidden = path !== null && !listed.length;

    const focused = body.contains(document.activeElement) ? document.activeElement?.ariaLabel : null;
    redraw(body, [listed, live.state], () => listed.length ? listed.map(alarmRow)
      : [emptyRow(live.state === 'live' ? 'No alarm is active or unacknowledged.' : 'Unknown without a connection.')]);
    if (focused) [...body.querySelectorAll('button')].find(button => button.ariaLabel === focused)?.focus();
  }
  return { element, update };
}
