import type { Scenario } from '../../scenario.js';
import type { Finding } from '../input-error.js';

/** A dispatch is published as it enters the window, which must then be early enough. */
export function noticeFindings({ time: { window = Infinity, periodMinutes }, noticeHours = 0 }: Scenario): Finding[] {
  const least = Math.ceil((60 * noticeHours) / periodMinutes - 1e-9) + 1;
  const message = `is ${noticeHours}, but a window of ${window} periods publishes a dispatch later than that; make time.window ${least} or more`;
  return window < least ? [{ field: 'noticeHours', message, fatal: true }] : [];
}
