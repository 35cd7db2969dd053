// @ts-check
// Who is signed in. The token stays in this origin's storage and is sent only as a header, never as a cookie.

/** @typedef {{operator: string, token: string}} Session */

const KEY = 'wms.session';

/** Fires 'change'. */
export const sessionEvents = new EventTarget();

/** @returns {Session | null} */
export const session = () => JSON.parse(sessionStorage.getItem(KEY) ?? localStorage.getItem(KEY) ?? 'null');

/** @param {Session | null} signedIn @param {boolean} stay Whether it outlives the tab. */
export function setSession(signedIn, stay = false) {
  sessionStorage.removeItem(KEY);
  localStorage.removeItem(KEY);
  if (signedIn) (stay ? localStorage : sessionStorage).setItem(KEY, JSON.stringify(signedIn));
  sessionEvents.dispatchEvent(new Event('change'));
}
