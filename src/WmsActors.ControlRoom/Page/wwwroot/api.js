// @ts-check
// Requests to the node. Addresses are relative, so the page also works under a proxy's prefix.

import { session, setSession } from './session.js';

export class ApiError extends Error {
  /** @param {number} status @param {string} message */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/**
 * @param {string} route
 * @param {{query?: Record<string, string>, method?: string, body?: object, token?: string, signal?: AbortSignal}} options
 */
export async function request(route, { query, method = 'GET', body, token = session()?.token, signal } = {}) {
  const response = await fetch(query ? `${route}?${new URLSearchParams(query)}` : route, {
    method,
    signal,
    body: body && JSON.stringify(body),
    headers: { ...token && { Authorization: `Bearer ${token}` }, ...body && { 'Content-Type': 'application/json' } },
  });
  if (response.ok) return response;

  if (response.status === 401 && token && token === session()?.token) setSession(null);
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(response.status, problem.detail ?? `The node answered ${response.status}.`);
}

/** @param {string} route @param {Record<string, string> | undefined} query @param {AbortSignal} signal */
export const get = async (route, query, signal) => (await request(route, { query, signal })).json();

/** @param {unknown} error */
export const explain = error => error instanceof ApiError ? error.message : 'The node did not answer.';
