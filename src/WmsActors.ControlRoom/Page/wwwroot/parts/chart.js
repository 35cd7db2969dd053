// @ts-check
// Apache ECharts in the page's style. It is loaded when first needed, and draws only on canvas: it is never given HTML.

import { el } from '../dom.js';

export const INK = '#30363d', QUIET = '#59616b', RULE = '#dcdfe3';

/** @type {Promise<any> | null} */
let library = null;

const load = () => library ??= new Promise((resolve, reject) => document.head.append(el('script', {
  src: 'page/lib/echarts.js',
  load: () => resolve(/** @type {any} */ (globalThis).echarts),
  error: error => {
    library = null;
    reject(error);
  },
})));

/** @param {object} own @param {object} label */
export const axis = (own, label = {}) => ({
  axisLine: { lineStyle: { color: QUIET }, onZero: false },
  axisLabel: { color: QUIET, hideOverlap: true, ...label },
  splitLine: { lineStyle: { color: RULE } },
  nameTextStyle: { color: QUIET },
  ...own,
});

/** A chart under a caption, which also says to a screen reader what it shows. @param {AbortSignal} signal */
export function chart(signal) {
  const [caption, surface] = [el('figcaption'), el('div', { class: 'surface', 'aria-hidden': 'true' })];
  /** @type {any} */
  let instance;

  function start(/** @type {any} */ echarts) {
    const started = echarts.init(surface);
    const resizes = new ResizeObserver(() => started.resize());
    resizes.observe(surface);
    signal.addEventListener('abort', () => {
      resizes.disconnect();
      started.dispose();
    });
    return started;
  }

  return {
    element: el('figure', { class: 'chart' }, caption, surface),

    /** @param {string} title @param {string} note @param {object} option */
    async draw(title, note, option) {
      const echarts = await load();
      if (signal.aborted) return;
      caption.replaceChildren(el('strong', {}, title), el('span', { class: 'quiet' }, note));
      (instance ??= start(echarts)).setOption(
        { animation: false, textStyle: { fontFamily: getComputedStyle(surface).fontFamily }, ...option },
        { replaceMerge: ['series'] });
    },
  };
}
