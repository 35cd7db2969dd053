// @ts-check
// A small trend without axes.

import { svg } from '../dom.js';

const WIDTH = 120, HEIGHT = 24, MARGIN = 2;

/** A steady value must look steady, so the height spans at least this share of it. */
const LEAST_SPAN = 0.04;

export function sparkline() {
  const line = svg('path');
  return {
    element: svg('svg', { class: 'sparkline', viewBox: `0 0 ${WIDTH} ${HEIGHT}`, 'aria-hidden': 'true' }, line),

    /** @param {(number | null)[]} values The newest last. @param {number} places How many fill the width. */
    draw(values, places) {
      const known = values.filter(value => value !== null);
      const [low, high] = [Math.min(...known), Math.max(...known)];
      const span = Math.max(high - low, LEAST_SPAN * Math.abs(high)) || 1;
      line.setAttribute('d', values.map((value, index) => {
        if (value === null) return '';
        const x = MARGIN + (WIDTH - 2 * MARGIN) * (places - values.length + index) / (places - 1);
        const y = HEIGHT / 2 - (HEIGHT - 2 * MARGIN) * (value - (low + high) / 2) / span;
        const point = `${x.toFixed(1)} ${y.toFixed(1)}`;
        return typeof values[index - 1] === 'number' ? `L${point}` : `M${point}h0`;
      }).join(''));
    },
  };
}
