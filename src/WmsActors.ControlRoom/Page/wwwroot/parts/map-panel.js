// @ts-check
// Keeps figures of the map up to date.

import { get } from '../api.js';
import { choice, el, panel } from '../dom.js';
import { formula } from '../format.js';
import { poll } from '../poll.js';
import { mapFigure } from './map-figure.js';

const INTERVAL_MS = 1000;

/**
 * Each quantity's title, and its species or null for the temperature.
 * @param {import('../types.js').Plant} plant @returns {[string, string | null][]}
 */
const quantitiesOf = plant => [
  ['Temperature', null],
  ...[...new Set(plant.paths.filter(path => path.from_cm).flatMap(path => path.species))]
    .map(species => /** @type {[string, string]} */ ([formula(species), species])),
];

/** One figure, with buttons for its quantity. @param {import('../types.js').Plant} plant @param {AbortSignal} signal */
export function mapPanel(plant, signal) {
  /** @type {import('../types.js').GasMap | undefined} */
  let map;
  let figure = mapFigure(null);
  const content = el('div', {}, figure.element);
  const buttons = choice('Quantity of the map', quantitiesOf(plant), null, species => {
    const previous = figure.element;
    figure = mapFigure(species);
    previous.replaceWith(figure.element);
    if (map) figure.draw(map);
  });
  poll(content, INTERVAL_MS, signal, async loading => figure.draw(map = await get('api/map', undefined, loading)));
  return { element: panel('Map', [buttons], content) };
}

/** A figure for each quantity. @param {import('../types.js').Plant} plant @param {AbortSignal} signal */
export function mapPanels(plant, signal) {
  const figures = quantitiesOf(plant).map(([title, species]) => ({ title, ...mapFigure(species) }));
  const element = el('div', {}, el('div', { class: 'maps' }, ...figures.map(one => panel(one.title, [], one.element))));
  poll(element, INTERVAL_MS, signal, async loading => {
    const map = await get('api/map', undefined, loading);
    figures.forEach(figure => figure.draw(map));
  });
  return { element };
}
