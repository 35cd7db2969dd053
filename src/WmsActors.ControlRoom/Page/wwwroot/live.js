// @ts-check
// The plant as it is now: one stream of snapshots, which is watched for silence and reopened when it ends.

import { ApiError, explain, get, request } from './api.js';
import { sessionEvents } from './session.js';

const SILENCE_MS = 4000, RETRY_MS = 1000, FEW_PATHS = 64;

/** Fires 'change' with each snapshot and each change of `state`. Without a connection it holds no value at all. */
export const live = Object.assign(new EventTarget(), {
  state: /** @type {'connecting' | 'live' | 'lost' | 'locked'} */ ('connecting'),
  problem: '',
  plant: /** @type {import('./types.js').Plant | null} */ (null),
  paths: /** @type {Map<string, import('./types.js').PathRecord>} */ (new Map()),
  alarms: /** @type {import('./types.js').Alarm[]} */ ([]),
  /** The node's clock at the last snapshot; the browser's may be wrong. */
  timeMs: 0,
  simulated: false,
});

/** @param {Partial<typeof live>} changes */
function announce(changes) {
  Object.assign(live, changes);
  live.dispatchEvent(new Event('change'));
}

/** @param {typeof live.state} state */
const disconnect = (state, problem = '') => announce({ state, problem, paths: new Map(), alarms: [] });

/** @param {{time: string, paths: import('./types.js').PathRecord[], alarms: import('./types.js').Alarm[]}} snapshot */
function show({ time, paths, alarms }) {
  announce({
    state: 'live',
    timeMs: Date.parse(time),
    paths: new Map(paths.map(record => [record.path, record])),
    alarms,
    simulated: paths.some(record => record.simulated),
  });
}

/** EventSource cannot send a token, so the stream is read by hand. @param {AbortSignal} signal @param {() => void} heard */
async function follow(signal, heard) {
  /** @type {import('./types.js').Plant} */
  const plant = await get('api/plant', undefined, signal);
  if (live.plant && plant.version !== live.plant.version) location.reload();
  if (JSON.stringify(plant) !== JSON.stringify(live.plant)) announce({ plant });
  heard();

  const response = await request('api/stream', { query: { every: plant.paths.length > FEW_PATHS ? '1s' : '500ms' }, signal });
  const reader = /** @type {ReadableStream} */ (response.body).pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = '', leastDelayMs = Infinity, piece; !(piece = await reader.read()).done;) {
    const lines = (rest + piece.value).split('\n');
    rest = lines.pop() ?? '';
    const newest = lines.findLast(line => line.startsWith('data: '));
    if (!newest) continue;
    const snapshot = JSON.parse(newest.slice('data: '.length));

    // On a link that is too slow, snapshots keep coming but grow old on the way. Those count as silence.
    const delayMs = performance.now() - Date.parse(snapshot.time);
    leastDelayMs = Math.min(leastDelayMs, delayMs);
    if (delayMs > leastDelayMs + SILENCE_MS) continue;
    heard();
    show(snapshot);
  }
}

/** Keeps the stream open for as long as the page can be seen: a browser has only six connections for all its tabs. */
export async function stayConnected() {
  let attempt = new AbortController();
  let wake = () => {};
  const restart = () => {
    attempt.abort('restart');
    wake();
  };
  document.addEventListener('visibilitychange', restart);
  sessionEvents.addEventListener('change', restart);

  for (;;) {
    const current = attempt = new AbortController();
    let watchdog = 0;
    const heard = () => {
      clearTimeout(watchdog);
      watchdog = setTimeout(() => current.abort(), SILENCE_MS);
    };

    heard();
    const error = document.hidden ? null : await follow(current.signal, heard).catch(failure => failure);
    clearTimeout(watchdog);
    if (document.hidden) disconnect('connecting');
    else if (current.signal.reason === 'restart') continue;
    else if (error instanceof ApiError) disconnect(error.status === 401 ? 'locked' : 'lost', explain(error));
    else disconnect('lost');

    await new Promise(resolve => {
      wake = () => resolve(null);
      if (!document.hidden && live.state !== 'locked') setTimeout(resolve, RETRY_MS);
    });
  }
}
