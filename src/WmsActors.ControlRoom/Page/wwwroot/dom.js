// @ts-check
// The only way in which the page makes elements. Nothing here parses HTML, so a name can only ever be text.

/** @typedef {Record<string, string | number | boolean | ((event: any) => void)>} Attributes */
/** @typedef {Node | string | false | null | undefined} Child */

/**
 * @template {Element} T
 * @param {T} element @param {Attributes} attributes @param {Child[]} children
 */
function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name, value);
    else if (value !== false) element.setAttribute(name, value === true ? '' : String(value));
  }
  for (const child of children) {
    if (child) element.append(child);
  }
  return element;
}

/**
 * An element. An attribute whose value is a function is a listener, as in `{click: …}`.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {Child[]} children
 */
export const el = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} attributes @param {Child[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes, children);

/** @param {string} id */
export const byId = id => /** @type {HTMLElement} */ (document.getElementById(id));

/** Touches the document only on a change, which keeps hundreds of rows cheap. @param {Node} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/** @type {WeakMap<Element, string>} */
const drawnFrom = new WeakMap();

/**
 * Draws an element's children anew only when what they show has changed, so that focus and selections survive.
 * @param {Element} parent @param {unknown} source @param {() => Child[]} draw
 */
export function redraw(parent, source, draw) {
  const key = JSON.stringify(source);
  if (drawnFrom.get(parent) === key) return;
  drawnFrom.set(parent, key);
  parent.replaceChildren();
  fill(parent, {}, draw());
}

/** @param {string} title @param {Child[]} tools @param {Child[]} content */
export const panel = (title, tools, ...content) =>
  el('section', { class: 'panel' }, el('div', { class: 'panel-head' }, el('h2', {}, title), ...tools), ...content);

/** A table that scrolls by itself when it is too wide. @param {(string | Node)[]} headings @param {HTMLElement} body */
export const table = (headings, body) => el('div', { class: 'scroll' }, el('table', {},
  el('thead', {}, el('tr', {}, ...headings.map(heading => typeof heading === 'string' ? el('th', {}, heading) : heading))),
  body));

/** @param {Child[]} cells */
export const row = (...cells) =>
  el('tr', {}, ...cells.map(cell => cell instanceof HTMLTableCellElement ? cell : el('td', {}, cell)));

/** @param {string} text */
export const emptyRow = text => el('tr', {}, el('td', { colspan: 99, class: 'empty' }, text));

/**
 * Buttons of which one is pressed.
 * @template T
 * @param {string} label @param {[string, T][]} choices @param {T} chosen @param {(choice: T) => void} choose
 */
export function choice(label, choices, chosen, choose) {
  /** @type {HTMLButtonElement[]} */
  const buttons = choices.map(([text, value], index) => el('button', {
    type: 'button',
    'aria-pressed': String(value === chosen),
    click: () => {
      buttons.forEach((button, other) => button.setAttribute('aria-pressed', String(other === index)));
      choose(value);
    },
  }, text));
  return el('span', { class: 'choice', role: 'group', 'aria-label': label }, ...buttons);
}

/** A user's name for something, which wraps only when it is very long. @param {string} name */
export const named = name => el('span', { class: 'name' }, name);

/** @param {string} name */
export const pathAddress = name => `#path?${new URLSearchParams({ name })}`;

/** @param {string} name */
export const pathLink = name => el('a', { href: pathAddress(name), class: 'name' }, name);
