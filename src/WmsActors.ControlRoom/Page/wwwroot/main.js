// @ts-check
// Shows the view that the address names, and passes each snapshot on to it.

import { el } from './dom.js';
import { startHeader, updateHeader } from './header.js';
import { live, stayConnected } from './live.js';
import { signIn } from './sign-in.js';
import { alarmsView } from './views/alarms.js';
import { mapView } from './views/map.js';
import { overview } from './views/overview.js';
import { pathView } from './views/path.js';
import { systemView } from './views/system.js';

/** @typedef {(plant: import('./types.js').Plant, signal: AbortSignal, name: string) => import('./types.js').Part} View */

/** @type {Map<string, [string, View]>} */
const VIEWS = new Map([
  ['#overview', ['Overview', overview]],
  ['#map', ['Map', mapView]],
  ['#alarms', ['Alarms', alarmsView]],
  ['#system', ['System', systemView]],
  ['#path', ['Path', pathView]],
]);

const main = /** @type {HTMLElement} */ (document.querySelector('main'));

/** @type {import('./types.js').Part | undefined} */
let view;
let title = '';
let lifetime = new AbortController();
let shownPlant = live.plant;
let shownState = live.state;

function openView() {
  const [asked, query] = location.hash.split('?');
  const address = VIEWS.has(asked) ? asked : '#overview';
  const [heading, create] = /** @type {[string, View]} */ (VIEWS.get(address));
  const name = new URLSearchParams(query).get('name') ?? '';
  for (const link of document.querySelectorAll('nav a')) {
    link.ariaCurrent = link.getAttribute('href') === address ? 'page' : null;
  }

  lifetime.abort();
  lifetime = new AbortController();
  shownPlant = live.plant;
  title = name || heading;
  view = shownPlant ? create(shownPlant, lifetime.signal, name) : undefined;
  main.replaceChildren(el('h1', { class: 'unseen' }, title), view?.element ?? '');
  update();
}

function update() {
  updateHeader(title);
  view?.update?.();
}

live.addEventListener('change', () => {
  if (live.state === 'locked' && shownState !== 'locked') signIn();
  shownState = live.state;
  if (live.plant === shownPlant) update();
  else openView();
});
addEventListener('hashchange', () => {
  openView();
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
});

startHeader(openView);
openView();
stayConnected();
