// @ts-check
// The status signals of NAMUR NE 107. Each has a shape, a mark and a word, so that none rests on colour.

import { el, svg } from './dom.js';
import { live } from './live.js';
import { reasonOf } from './reasons.js';

/** @typedef {import('./types.js').Status | 'unknown' | 'alarm'} Signal */

const CIRCLE = 'M10 1a9 9 0 1 0 0 18 9 9 0 0 0 0-18z';

/** @type {Record<Signal, {word: string, rank: number, shape: string, mark: string}>} */
const SIGNALS = {
  alarm: { word: 'Alarm', rank: 0, shape: 'M10 .5 19.5 10 10 19.5 .5 10z', mark: 'M10 5.5v5.5m0 3v.1' },
  failure: { word: 'Failure', rank: 1, shape: CIRCLE, mark: 'm6.5 6.5 7 7m0-7-7 7' },
  check: { word: 'Function check', rank: 2, shape: 'M.5 2h19L10 19z', mark: 'M7.5 4.5v1a2.5 2.5 0 0 0 5 0v-1M10 8v5.5' },
  out_of_spec: {
    word: 'Out of specification', rank: 3, shape: 'M10 1l9.5 17.5H.5z', mark: 'M7.8 9.5a2.2 2.2 0 1 1 2.2 2.2v1m0 3v.1',
  },
  maintenance: {
    word: 'Maintenance required', rank: 4, shape: 'M1.5 1.5h17v17h-17z', mark: 'M5 14.5h7l3.5-7-4 3H5zM8 10.5v-3m-1.5 0h3',
  },
  unknown: { word: 'Unknown', rank: 5, shape: CIRCLE, mark: 'M6.5 10h7' },
  good: { word: 'Good', rank: 6, shape: CIRCLE, mark: 'm6 10.5 3 3 5-6.5' },
};

/** Lower is worse. @param {Signal} signal */
export const rankOf = signal => SIGNALS[signal].rank;

/** @param {Signal} signal */
export const wordOf = signal => SIGNALS[signal].word;

/** @param {Signal} signal @param {string} text */
export const badge = (signal, text = wordOf(signal)) => el('span', { class: `badge ${signal}` },
  svg('svg', { viewBox: '0 0 20 20', 'aria-hidden': 'true' },
    svg('path', { class: 'shape', d: SIGNALS[signal].shape }), svg('path', { class: 'mark', d: SIGNALS[signal].mark })),
  el('span', {}, text));

/**
 * A path's signal, its word, and the worst reason in a few words.
 * @param {import('./types.js').PathRecord | undefined} record
 * @returns {{signal: Signal, word: string, why: string}}
 */
export function standingOf(record) {
  if (!record) return { signal: 'unknown', word: live.state === 'live' ? 'No result yet' : 'No connection', why: '' };
  const [worst] = record.reasons;
  return { signal: record.status, word: wordOf(record.status), why: worst ? reasonOf(worst).title : '' };
}
