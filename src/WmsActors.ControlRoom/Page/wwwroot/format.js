// @ts-check
// Numbers and times as operators read them. What is not known is a dash, never 0.

export const UNKNOWN = '–';

const UNIT_KEY = 'wms.unit', ZERO_CELSIUS_K = 273.15;

export const temperatureUnit = () => localStorage.getItem(UNIT_KEY) === '°C' ? '°C' : 'K';

/** @param {string} unit */
export const setTemperatureUnit = unit => localStorage.setItem(UNIT_KEY, unit);

/**
 * @param {string} unit @param {(value: number) => number} convert @param {(shown: number) => string} digits
 * @returns {import('./types.js').Scale}
 */
const scale = (unit, convert, digits) =>
  ({ unit, convert, text: value => typeof value === 'number' ? `${digits(convert(value))} ${unit}` : UNKNOWN });

/** @param {number} shown */
const fourDigits = shown => Math.abs(shown) >= 1000 ? shown.toFixed(0) : shown.toPrecision(4);

export const temperatureScale = () => temperatureUnit() === 'K'
  ? scale('K', kelvin => kelvin, shown => shown.toFixed(1))
  : scale('°C', kelvin => kelvin - ZERO_CELSIUS_K, shown => shown.toFixed(1));

/** Per cent by volume, or ppm for a trace. @param {number | null | undefined} typical */
export const fractionScale = typical => typical && typical < 0.001
  ? scale('ppm', fraction => 1e6 * fraction, fourDigits)
  : scale('%', fraction => 100 * fraction, fourDigits);

/** @param {number | null | undefined} fraction */
export const fractionText = fraction => fractionScale(fraction).text(fraction);

export const transmissionScale = scale('%', fraction => 100 * fraction, shown => shown.toFixed(shown < 10 ? 1 : 0));

/** That of the weakest laser. @param {import('./types.js').PathRecord | undefined} record */
export function transmissionText(record) {
  const known = record?.lasers.flatMap(laser => laser.transmission ?? []) ?? [];
  return transmissionScale.text(known.length ? Math.min(...known) : null);
}

/** H2O as H₂O. @param {string} species */
export const formula = species =>
  species.replace(/(?<=[A-Za-z])\d+/g, digits => [...digits].map(d => '₀₁₂₃₄₅₆₇₈₉'[+d]).join(''));

/** @param {number | null | undefined} seconds */
export function durationText(seconds) {
  if (typeof seconds !== 'number') return UNKNOWN;
  if (seconds < 120) return `${Math.max(0, seconds).toFixed(seconds < 10 ? 1 : 0)} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172_800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86_400)} d`;
}

/** @param {number} bytes */
export const bytesText = bytes => bytes < 1e6 ? `${Math.round(bytes / 1e3)} kB` : `${Math.round(bytes / 1e6)} MB`;

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** In the browser's zone, which the header names. @param {string | number} time */
export function timeText(time) {
  const date = new Date(time);
  return new Date(date.getTime() - 60_000 * date.getTimezoneOffset()).toISOString().slice(0, 19).replace('T', ' ');
}

const zone = new Intl.DateTimeFormat('en', { timeZoneName: 'short' });

/** @param {number} time */
export const clockText = time =>
  `${timeText(time).slice(11)} ${zone.formatToParts(time).find(part => part.type === 'timeZoneName')?.value}`;
