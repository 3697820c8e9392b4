import { expect, it } from '@jest/globals';
import { currentLeg, withReports } from './progress.js';

const leg = (dispatch, more = {}) => ({ dispatch, reported: null, isPast: false, recall: null, ...more });
const entry = (kind, dispatch, more = {}) => ({
  report: { kind, dispatch },
  vehicleId: 'own',
  state: 'queued',
  ...more,
});

function next(legs, ...outbox) {
  const itinerary = { vehicleId: 'own', legs, blockedRoads: [] };
  return currentLeg(withReports(itinerary as never, outbox).legs)?.dispatch;
}

it('moves on with each arrival, and past the legs before a reported one', () => {
  const legs = [leg('d1', { isPast: true }), leg('d2'), leg('d3'), leg('d4')];
  expect(next(legs)).toBe('d2');
  expect(next(legs, entry('arrived', 'd2'))).toBe('d3');
  expect(next(legs, entry('left', 'd4'))).toBe('d4');
  expect(next(legs, entry('arrived', 'd4'))).toBeUndefined();
});

it('stays on a leg that the driver is on, however long ago the plan had it end', () => {
  expect(next([leg('d1', { isPast: true, reported: 'left' }), leg('d2')])).toBe('d1');
});

it("does not move on for a refused report, or for another vehicle's", () => {
  const others = [entry('arrived', 'd1', { state: 'refused' }), entry('arrived', 'd1', { vehicleId: 'other' })];
  expect(next([leg('d1'), leg('d2')], ...others)).toBe('d1');
});

it('shows a recall first, even where the driver forgot to report an earlier arrival', () => {
  expect(next([leg('d1', { reported: 'left' }), leg('d2', { recall: 'open' })])).toBe('d2');
});
