// @ts-check
// The nodes, and where each station runs.

import { get } from '../api.js';
import { el, named, panel, redraw, row, setText, table } from '../dom.js';
import { UNKNOWN, bytesText, timeText } from '../format.js';
import { poll } from '../poll.js';
import { change } from '../sign-in.js';
import { badge } from '../status.js';

/**
 * @typedef {{name: string, address: string, version: string, state: string, self: boolean, started_at: string | null,
 *   outbox_entries: number | null, outbox_bytes: number, outbox_limit_bytes: number, frames_dropped: number | null}} Member
 * @typedef {{name: string, connected: boolean, fault: string}} Device
 * @typedef {{name: string, node: string | null, pinned_to: string | null, state: string, detail: string,
 *   simulated: boolean | null, frames_dropped: number | null, devices: Device[]}} Station
 */

const INTERVAL_MS = 1000;

/** A healthy outbox holds a moment's results; this much is a backlog. */
const BACKLOG_BYTES = 2e6;

/** @type {Record<string, import('../status.js').Signal>} */
const SIGNAL_OF_STATE = {
  up: 'good', measuring: 'good', joining: 'check', starting: 'check', leaving: 'check', exiting: 'check', stopped: 'unknown',
};

/** @param {string} text */
const capitalised = text => text.charAt(0).toUpperCase() + text.slice(1);

/** @param {string} state */
const stateBadge = state => badge(SIGNAL_OF_STATE[state] ?? 'failure', state === 'absent' ? 'Not running' : capitalised(state));

/** @param {number | null} count */
const droppedFrames = count => count ? badge('maintenance', String(count)) : String(count ?? UNKNOWN);

/** @param {Member} node */
function backlog(node) {
  if (node.outbox_entries === null) return UNKNOWN;
  const text = `${node.outbox_entries} waiting, ${bytesText(node.outbox_bytes)} of ${bytesText(node.outbox_limit_bytes)}`;
  if (node.outbox_bytes >= 0.9 * node.outbox_limit_bytes) return badge('failure', text);
  return node.outbox_bytes > BACKLOG_BYTES ? badge('maintenance', text) : text;
}

/** @param {Member} node */
const nodeRow = node => row(
  el('th', { scope: 'row' }, named(node.name), node.self && el('p', { class: 'hint' }, 'serves this page')),
  stateBadge(node.state), node.address, node.version,
  el('td', { class: 'time' }, node.started_at ? timeText(node.started_at) : UNKNOWN),
  el('td', { class: 'backlog' }, backlog(node)), droppedFrames(node.frames_dropped));

/** @param {Device} device */
function deviceItem({ name, connected, fault }) {
  const text = capitalised(name.replace(/^the /, '')) + (connected ? '' : `: ${fault || 'not connected'}`);
  return el('li', {}, badge(connected ? 'good' : fault ? 'failure' : 'unknown', text));
}

/** @param {Station} station @param {HTMLElement} problem Where a refusal is shown. */
const resetButton = ({ name }, problem) => el('button', {
  type: 'button',
  'aria-label': `Reset ${name} and turn its lasers on`,
  click: async () => setText(problem, await change('POST', 'api/stations/reset', { station: name })),
}, 'Reset and turn lasers on');

/** @param {Station} station @param {HTMLElement} problem */
const stationRow = (station, problem) => row(
  el('th', { scope: 'row' }, named(station.name), station.simulated && el('p', { class: 'hint' }, 'simulated')),
  el('td', {}, stateBadge(station.state), station.detail && el('p', { class: 'hint' }, station.detail),
    station.state === 'tripped' && resetButton(station, problem)),
  station.pinned_to ? `${station.pinned_to} (pinned)` : station.node ?? UNKNOWN,
  el('ul', { class: 'devices' }, ...station.devices.map(deviceItem)), droppedFrames(station.frames_dropped));

/** @param {unknown} _plant @param {AbortSignal} signal @returns {import('../types.js').Part} */
export function systemView(_plant, signal) {
  const [nodes, stations, problem] = [el('tbody'), el('tbody'), el('p', { class: 'problem', role: 'alert' })];
  const element = el('div', { class: 'stack' },
    panel('Nodes', [], table(['Node', 'State', 'Address', 'Version', 'Started', 'Outbox backlog', 'Dropped frames'], nodes)),
    panel('Stations', [], problem, table(['Station', 'State', 'Runs on', 'Devices', 'Dropped frames'], stations)));
  poll(element, INTERVAL_MS, signal, async loading => {
    /** @type {{nodes: Member[], stations: Station[]}} */
    const system = await get('api/system', undefined, loading);
    redraw(nodes, system.nodes, () => system.nodes.map(nodeRow));
    redraw(stations, system.stations, () => system.stations.map(station => stationRow(station, problem)));
  });
  return { element };
}
