// @ts-check
// Each code in an operator's words: a title, what it means, and what to do. docs/status.md has the exact limits.

const OFF = 'The lasers stay off.', RESET = "When it is safe, reset the station on the System page or with 'wms reset'.";

/** @type {Record<string, [string, string, string]>} */
const REASONS = {
  stale: ['No current result', 'Results have stopped coming, so no value is shown.',
    'See on the System page whether the station is measuring, and whether an outbox is filling because the journal is away.'],
  beam_blocked: ['Beam blocked', 'Too little laser light reaches the detector.',
    'Clear the path, clean the windows and realign. Check that the laser is on.'],
  detector_saturated: ['Detector saturated', 'The signal is clipped at the top of its range.',
    "Lower the detector's gain, or filter out the furnace's glow."],
  invalid_samples: ['Invalid samples', 'Samples are missing or are not numbers.', 'Check the DAQ card, or the capture file.'],
  no_absorption: ['No absorption', 'The light arrives, but shows no more of the gas than noise would.',
    'Check that the gas is there and the laser is on its line. Average more frames.'],
  line_outside_scan: ['Line outside the scan', 'The laser no longer sweeps across its absorption line.',
    "Retune the laser's temperature, or correct center_per_cm."],
  modulation_mismatch: ['Wrong modulation frequency', 'The modulation is far from the frequency in the plant file.',
    'Correct modulation_hz or sample_rate_hz, or the generator.'],
  background_unusable: ['Background unusable', 'The recording of the path without gas is missing or spoilt.',
    "Purge the path and record it again with 'wms background'."],
  no_solution: ['No solution', 'No temperature and concentration explain the signal.',
    'Look at the harmonics below. Check the line list, the depths and the path length.'],
  temperature_out_of_range: ['Temperature out of range', 'The temperature is beyond what the line data cover.',
    "Check the lasers' order and lines, or supply a wider partition table."],
  solver_error: ['Software error', 'The software failed on this measurement.', "Report it, with the node's log."],
  interlock_open: ['Interlock open', `A safety interlock opened. ${OFF}`, `Find out who opened it, and close it. ${RESET}`],
  laser_over_voltage: ['Laser over voltage', `A diode's voltage passed its limit. ${OFF}`, `Check its cable and mount. ${RESET}`],
  laser_open_circuit: ['Laser open circuit', `A diode draws no current. ${OFF}`, `Check its cable and mount. ${RESET}`],
  laser_tec_off: ['Laser cooling off', `A diode's temperature control went off. ${OFF}`, `Check the cooler's cable. ${RESET}`],
  laser_sensor_fault: ['Laser sensor fault', `A diode's temperature sensor was lost. ${OFF}`,
    `Check its cable, and the sensor's type. ${RESET}`],
  laser_too_hot: ['Laser too hot', `A diode passed its highest temperature. ${OFF}`,
    `Check the heat sink, and the cooler's limits and polarity. ${RESET}`],
  laser_too_cold: ['Laser too cold', `A diode passed its lowest temperature. ${OFF}`,
    `Check the cooler's limits and polarity. ${RESET}`],
  laser_switched_off: ['Laser switched off', `A laser went off, and its controller gives no cause. ${OFF}`,
    `Find out whether someone used the front panel, or the interlock opened briefly. ${RESET}`],
  generator_fault: ['Generator fault', 'The function generator cannot be reached, or is not as it was set.',
    'Check its power and cable. The station tries again by itself.'],
  laser_fault: ['Laser controller fault', 'A laser controller cannot be reached, or is not as it was set.',
    'Check its power and cable. The station tries again by itself.'],
  daq_fault: ['DAQ card fault', 'The DAQ card cannot be reached, or gives no frames.',
    'Check the card and its trigger cable. The station tries again by itself.'],
  recording_background: ['Recording a background', 'The values do not describe the process meanwhile.',
    'Wait: measuring resumes by itself.'],
  laser_lost: ['A laser is lost', 'One laser failed. What the others measure still stands.', 'See the reason beside this one.'],
  poor_fit: ['Poor fit', 'The signal has features that the listed lines do not explain.',
    'Look for missing lines, fringes, or a background that no longer matches the laser.'],
  fringes: ['Optical fringes', 'Reflections between surfaces in the beam distort the signal.',
    'Wedge or tilt the windows, and record a new background.'],
  imprecise: ['Imprecise', 'Noise, or lines that blend, leave the values uncertain.',
    "Average more frames, of the background too. 'wms design' helps to choose."],
  modulation_off_frequency: ['Modulation off frequency', 'The modulation is a little off the frequency in the plant file.',
    'Correct modulation_hz, or give the generator and the card one clock.'],
  modulation_index_out_of_range: ['Modulation depth unsuited', "The modulation is too shallow or too deep for the line's width.",
    "Set the depth that 'wms design' gives."],
  method_unsuited: ['Method unsuited', 'In this gas, the chosen method misses its documented error.',
    "Use the method 'refined'."],
  temperature_insensitive: ['Lines insensitive', 'At this temperature the lines hardly change with it.',
    'Add a line with a higher lower state.'],
  no_temperature: ['No temperature', 'No pair of lines measures the temperature, so there is no concentration.',
    'Give the path temperature_k in the plant file.'],
  non_uniform_path: ['Path not uniform', 'The gas along the path has more than one temperature.',
    'Read the temperature as a weighted mean. Check the line strengths and depths.'],
  width_mismatch: ['Line width does not match', 'The lines are far wider or narrower than the stated pressure would make them.',
    "Check the path's pressure."],
  absorption_too_strong: ['Absorption too strong', "Almost no light passes the line's centre.",
    'Use a weaker line or a shorter path.'],
  background_ambiguous: ['Background needed', "The laser's own harmonics cannot be told from the gas's.",
    "Record a background with 'wms background', or widen the scan."],
  beam_weak: ['Beam weak', 'Little light arrives. The values are still valid.', 'Clean the windows.'],
  line_near_edge: ["Line near the scan's edge", 'The laser has drifted. The values are still valid.',
    "Retune the laser's temperature."],
  background_stale: ['Background is old', 'The recording of the path without gas is older than allowed.',
    "Purge the path and record a new one with 'wms background'."],
  background_modelled: ['No background', "The laser's own intensity is modelled from the signal.",
    "Nothing, if the path cannot be purged. Otherwise record one with 'wms background'."],
  frames_rejected: ['Frames rejected', 'A quarter or more of the frames were blocked or clipped, and left out.',
    "Look for something that crosses the beam, and check the detector's gain."],
  lock_at_limit: ['Line lock at its limit', 'The lock has used up its trim, and the line is still off mid-scan.',
    'Add the trim to temperature_c in the plant file, and record a new background.'],
  depth_drifted: ['Modulation depth has drifted', 'The etalon finds a depth far from the one in the plant file.',
    'Check the drive. State the new depth in the plant file, and record a new background.'],
  etalon_lost: ['Etalon lost', 'The etalon cannot be read, so the last known depth is used.',
    "Check the etalon's detector and alignment."],
};

/** @type {Record<string, string>} */
const CAUSES = {
  stopped: 'the node was stopped',
  moved: 'the station moved to another node',
  node_lost: 'the node was lost',
  fenced: 'the node was frozen or cut off',
  device_fault: 'an instrument failed',
  tripped: 'a laser tripped or an interlock opened',
  actor_failed: 'part of the software failed',
  frames_dropped: 'the node could not keep up',
  outbox_full: 'the outbox was full',
  disk_full: 'the disk was full',
  lost: 'the cause is not known',
};

/** @param {string} code */
const spelledOut = code => code.replaceAll('_', ' ');

/** @param {string} code */
export function reasonOf(code) {
  const [title, meaning, remedy] = REASONS[code] ?? [spelledOut(code), '', 'See "Status and reasons" in the manual.'];
  return { title, meaning, remedy };
}

/** Why measurements are missing. @param {string} code */
export const causeOf = code => CAUSES[code] ?? spelledOut(code);
