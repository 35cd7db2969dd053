// @ts-check
// The sign-in dialog, and the changes that need it.

import { ApiError, explain, request } from './api.js';
import { byId, setText } from './dom.js';
import { session, setSession } from './session.js';

const dialog = /** @type {HTMLDialogElement} */ (byId('sign-in'));
const form = /** @type {HTMLFormElement} */ (dialog.querySelector('form'));
const problem = /** @type {HTMLElement} */ (dialog.querySelector('.problem'));

/** @param {string} name */
const field = name => /** @type {HTMLInputElement} */ (form.elements.namedItem(name));

field('cancel').addEventListener('click', () => dialog.close());
field('file').addEventListener('change', async () => {
  field('token').value = (await field('file').files?.[0]?.slice(0, 1024).text())?.trim() ?? '';
});
form.addEventListener('submit', async event => {
  event.preventDefault();
  const token = field('token').value.trim();
  try {
    if (!/^[!-~]+$/.test(token)) throw new ApiError(401, "That is not this node's token.");
    await request('page/sign-in', { method: 'POST', token });
    setSession({ operator: field('operator').value.trim() || 'operator', token }, field('stay').checked);
    dialog.close();
  } catch (error) {
    setText(problem, explain(error));
  }
});

/** Shows the dialog, and waits until it is closed. */
export async function signIn() {
  if (!dialog.open) {
    form.reset();
    setText(problem, '');
    dialog.showModal();
  }
  await new Promise(resolve => dialog.addEventListener('close', resolve, { once: true }));
}

/**
 * Sends a change in the operator's name, after asking them to sign in if they have not.
 * @param {string} method @param {string} route @param {object} body
 * @returns {Promise<string>} Why it was not made; empty if it was.
 */
export async function change(method, route, body) {
  if (!session()) await signIn();
  const by = session()?.operator;
  return by ? request(route, { method, body: { ...body, by } }).then(() => '', explain) : 'Sign in to make this change.';
}
