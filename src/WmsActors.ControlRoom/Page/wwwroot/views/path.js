// @ts-check
// One path: its values and reasons, alarms, trends, harmonics and events.

import { el, panel } from '../dom.js';
import { alarmTable } from '../parts/alarm-table.js';
import { eventList } from '../parts/event-list.js';
import { faceplate } from '../parts/faceplate.js';
import { harmonics } from '../parts/harmonics.js';
import { trends } from '../parts/trends.js';

/**
 * @param {import('../types.js').Plant} plant @param {AbortSignal} signal @param {string} name
 * @returns {import('../types.js').Part}
 */
export function pathView(plant, signal, name) {
  const path = plant.paths.find(candidate => candidate.name === name);
  if (!path) return { element: panel(name || 'Path', [], el('p', { class: 'empty' }, 'The plant has no path of this name.')) };

  const current = [faceplate(path), alarmTable(name)];
  return {
    element: el('div', { class: 'stack' }, ...current.map(part => part.element),
      el('div', { class: 'columns' }, trends(path, signal), harmonics(path, signal)), eventList(name, signal)),
    update: () => current.forEach(part => part.update?.()),
  };
}
