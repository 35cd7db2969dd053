// @ts-check

import { alarmTable } from '../parts/alarm-table.js';

/** The whole plant's alarms. */
export const alarmsView = () => alarmTable(null);
