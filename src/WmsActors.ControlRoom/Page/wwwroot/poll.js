// @ts-check
// Keeps a part of a view up to date from a route of its own.

import { explain } from './api.js';
import { el, setText } from './dom.js';
import { live } from './live.js';

const PATIENCE_MS = 30_000, LATE_MS = 5000;

/**
 * Calls `load` again and again while the node is connected, never twice at once, until `signal` ends the view.
 * While it fails or is late, `content` is dimmed and says why, so that old values do not look live.
 * @param {HTMLElement} content @param {number} intervalMs @param {AbortSignal} signal
 * @param {(signal: AbortSignal) => Promise<void>} load
 */
export function poll(content, intervalMs, signal, load) {
  const note = el('p', { class: 'problem', role: 'status' });
  content.prepend(note);
  /** @param {string} problem */
  const report = problem => {
    setText(note, problem);
    content.classList.toggle('outdated', problem !== '' || live.state !== 'live');
  };

  async function turn() {
    if (signal.aborted) return;
    const isLive = live.state === 'live';
    const late = setTimeout(report, LATE_MS, 'Waiting for the node…');
    const problem = isLive ? await load(AbortSignal.any([signal, AbortSignal.timeout(PATIENCE_MS)])).then(() => '', explain) : '';
    clearTimeout(late);
    if (signal.aborted) return;
    report(live.state === 'live' ? problem : '');
    setTimeout(turn, isLive ? intervalMs : 250);
  }
  turn();
}
