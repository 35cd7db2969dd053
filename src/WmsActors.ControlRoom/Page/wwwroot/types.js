// @ts-check
// The API's answers, as far as the page reads them. openapi.json describes them whole.

/** @typedef {'good' | 'maintenance' | 'out_of_spec' | 'check' | 'failure'} Status */

/**
 * @typedef {object} PlannedPath
 * @property {string} name
 * @property {string} station
 * @property {number} length_cm
 * @property {number} pressure_atm
 * @property {number} period_s
 * @property {string[]} species
 * @property {string[]} lasers
 * @property {number[] | null} from_cm
 */

/** @typedef {{version: string, node: string, paths: PlannedPath[]}} Plant */

/**
 * @typedef {object} PathRecord
 * @property {string} path
 * @property {Status} status
 * @property {string[]} reasons
 * @property {string | null} method
 * @property {number | null} temperature_k
 * @property {number | null} temperature_sd_k
 * @property {Record<string, number | null>} mole_fraction
 * @property {{name: string, transmission: number | null}[]} lasers
 * @property {boolean | null} simulated
 * @property {number | null} age_s
 * @property {boolean} stale
 * @property {number | null} live_pressure_atm
 * @property {{cause: string, detail: string} | null} interruption
 */

/**
 * @typedef {object} Alarm
 * @property {string} path
 * @property {string} alarm
 * @property {boolean} active
 * @property {boolean} acknowledged
 * @property {string} condition
 * @property {number | null} value
 * @property {string} raised_at
 * @property {string | null} cleared_at
 * @property {string | null} acknowledged_by
 */

/**
 * @typedef {object} PathEvent
 * @property {string} path
 * @property {string} time
 * @property {string} event
 * @property {string | null} until
 * @property {string | null} cause
 * @property {Status | null} status
 * @property {string[] | null} reasons
 * @property {string | null} alarm
 * @property {boolean | null} active
 * @property {string | null} detail
 * @property {number | null} pressure_atm
 * @property {string | null} by
 */

/**
 * @typedef {object} GasMap
 * @property {number[]} origin_cm
 * @property {number} cell_cm
 * @property {number} columns
 * @property {number} rows
 * @property {(number | null)[]} temperature_k
 * @property {Record<string, (number | null)[]>} mole_fraction
 * @property {number[]} coverage
 * @property {number} poor_coverage
 * @property {{name: string, from_cm: number[], to_cm: number[], used: boolean}[]} paths
 */

/**
 * How a quantity is shown.
 * @typedef {{unit: string, convert: (value: number) => number, text: (value: number | null | undefined) => string}} Scale
 */

/**
 * A view or a part of one. `update` is called on each snapshot, and when the connection comes or goes.
 * @typedef {{element: HTMLElement, update?: () => void}} Part
 */

export {};
