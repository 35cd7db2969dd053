// @ts-check
// The map of each quantity, side by side.

import { el, panel } from '../dom.js';
import { mapPanels } from '../parts/map-panel.js';

/** @param {import('../types.js').Plant} plant @param {AbortSignal} signal @returns {import('../types.js').Part} */
export const mapView = (plant, signal) => plant.paths.some(path => path.from_cm)
  ? mapPanels(plant, signal)
  : { element: panel('Map', [], el('p', { class: 'empty' }, 'Give paths from_cm and to_cm in the plant file to get a map.')) };
