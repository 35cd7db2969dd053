// @ts-check
// A path's latest events, in words.

import { get } from '../api.js';
import { el, emptyRow, panel, redraw, row, table } from '../dom.js';
import { durationText, timeText } from '../format.js';
import { poll } from '../poll.js';
import { causeOf, reasonOf } from '../reasons.js';
import { badge } from '../status.js';
import { conditionText } from './alarm-table.js';

const INTERVAL_MS = 5000, MOST_READ = 1000, MOST_SHOWN = 40, DAYS = 30, LONG_DETAIL = 160;

/** @param {string} text */
const folded = text =>
  text.length < LONG_DETAIL ? text : el('details', {}, el('summary', {}, `${text.slice(0, 60)}…`), text);

/**
 * The newest first. Between two other events, trims and the like take one row and pressures another, so as not to bury them.
 * @param {import('../types.js').PathEvent[]} events
 */
function rowsOf(events) {
  /** @type {import('../types.js').PathEvent[][]} */
  const runs = [];
  /** @type {Map<string, import('../types.js').PathEvent[]>} */
  const open = new Map();
  for (const one of events.toReversed()) {
    const isRoutine = one.event === 'pressure' || (one.event === 'upkeep' && !one.by);
    if (!isRoutine) open.clear();
    const run = open.get(one.event) ?? [];
    if (run.push(one) === 1) runs.push(run);
    if (isRoutine) open.set(one.event, run);
  }
  return runs.slice(0, MOST_SHOWN).map(([newest, ...before]) => {
    const [kind, detail] = describe(newest);
    const more = before.length > 0 && el('span', { class: 'why' }, `and ${before.length} before it`);
    return row(el('td', { class: 'time' }, timeText(newest.time)), el('td', {}, kind, ' ', more), detail);
  });
}

/** @param {import('../types.js').PathEvent} one @returns {[string | Node, string | Node | null]} */
function describe(one) {
  const cause = causeOf(one.cause ?? '');
  switch (one.event) {
    case 'run': return ['Run started', one.detail];
    case 'settings': return ['Settings', folded(one.detail ?? '')];
    case 'status': return [badge(one.status ?? 'unknown'), one.reasons?.map(code => reasonOf(code).title).join(', ') ?? ''];
    case 'interrupted': return ['Interrupted', one.detail ? `${cause}: ${one.detail}` : cause];
    case 'gap': return [`Gap of ${durationText((Date.parse(one.until ?? one.time) - Date.parse(one.time)) / 1000)}`, cause];
    case 'alarm': return [
      one.active ? badge('alarm', 'Alarm raised') : 'Alarm cleared',
      one.detail ? `${one.alarm}: ${conditionText(one.detail)}` : one.alarm,
    ];
    case 'acknowledged': return ['Alarm acknowledged', `${one.alarm}, by ${one.by}`];
    case 'pressure': return ['Pressure set', `${one.detail ?? `${one.pressure_atm} atm`}, by ${one.by}`];
    default: return [one.event.charAt(0).toUpperCase() + one.event.slice(1).replaceAll('_', ' '),
      one.by ? `${one.detail}, by ${one.by}` : one.detail];
  }
}

/** @param {string} path @param {AbortSignal} signal */
export function eventList(path, signal) {
  const body = el('tbody');
  const content = el('div', { class: 'events' }, table(['Time', 'Event', 'Detail'], body));
  poll(content, INTERVAL_MS, signal, async loading => {
    /** @type {import('../types.js').PathEvent[]} */
    const events = await get('api/events', { path, from: `-${DAYS}d`, last: String(MOST_READ) }, loading);
    redraw(body, events, () => events.length ? rowsOf(events) : [emptyRow(`Nothing in the last ${DAYS} days.`)]);
  });
  return panel('Events', [el('span', { class: 'quiet' }, 'The newest first')], content);
}
