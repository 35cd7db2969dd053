// @ts-check
// What is above every view: the connection, the alarms that wait, the unit, and who is signed in.

import { byId, choice, redraw, setText } from './dom.js';
import { clockText, counted, setTemperatureUnit, temperatureUnit } from './format.js';
import { live } from './live.js';
import { session, sessionEvents, setSession } from './session.js';
import { signIn } from './sign-in.js';
import { badge } from './status.js';

/** @param {() => void} unitChanged */
export function startHeader(unitChanged) {
  byId('units').append(choice('Temperature unit', [['K', 'K'], ['°C', '°C']], temperatureUnit(), unit => {
    setTemperatureUnit(unit);
    unitChanged();
  }));

  const account = byId('account');
  const showAccount = () => setText(account, session() ? `Sign out ${session()?.operator}` : 'Sign in');
  account.addEventListener('click', () => session() ? setSession(null) : signIn());
  sessionEvents.addEventListener('change', showAccount);
  showAccount();
}

function connectionProblem() {
  if (live.state === 'locked') return 'Sign in to see this plant.';
  if (live.state !== 'lost') return '';
  const since = live.timeMs ? ` since ${clockText(live.timeMs)}` : '';
  return `No connection to the node${since}. Values and alarms are unknown. ${live.problem} Trying again…`;
}

/** @param {string} title That of the view. */
export function updateHeader(title) {
  document.body.dataset.connection = live.state;
  byId('simulated').hidden = !live.simulated;
  setText(byId('clock'), live.state === 'live' ? `${live.plant?.node} · ${clockText(live.timeMs)}` : '');

  const problem = connectionProblem();
  byId('lost').hidden = !problem;
  setText(byId('lost'), problem);

  const waiting = live.alarms.filter(alarm => !alarm.acknowledged);
  const count = byId('alarm-count');
  count.hidden = !live.alarms.length;
  setText(count, String(live.alarms.length));

  const newest = waiting.toSorted((a, b) => Date.parse(b.raised_at) - Date.parse(a.raised_at))[0];
  const text = newest ? `${counted(waiting.length, 'unacknowledged alarm')}. Newest: ${newest.alarm} on ${newest.path}` : '';
  byId('alarm-banner').hidden = !text;
  redraw(byId('alarm-banner'), text, () => [badge('alarm', text)]);

  const prefix = live.state === 'lost' ? 'No connection · ' : waiting.length ? `(${waiting.length}) ` : '';
  document.title = `${prefix}${title} · WmsActors`;
}
