import type { DriverLeg, Itinerary } from '#domain';
import type { Entry } from './storage.js';

const MINUTE_MS = 60_000;

/** The itinerary with the reports that it does not yet allow for, so that the page moves on without a connection. */
export function withReports(itinerary: Itinerary, outbox: readonly Entry[]): Itinerary {
  let { legs, blockedRoads } = itinerary;
  for (const { report, vehicleId, state, from, to } of outbox) {
    if (vehicleId !== itinerary.vehicleId || state === 'refused') continue;
    if (report.kind === 'unblocked') blockedRoads = blockedRoads.filter((road) => road.report !== report.report);
    else if (report.kind === 'blocked')
      blockedRoads = [...blockedRoads.filter((road) => road.report !== report.id), { report: report.id, from, to }];
    else legs = legs.map((leg) => (leg.dispatch === report.dispatch ? { ...leg, ...effectOf(report, leg) } : leg));
  }
  return { ...itinerary, legs, blockedRoads };
}

function effectOf(report: Entry['report'], leg: DriverLeg): Partial<DriverLeg> {
  switch (report.kind) {
    case 'left':
      return { hasLeft: true, reported: leg.reported ?? 'left' };
    case 'arrived':
      return { hasLeft: true, reported: 'arrived', ...(!report.turnedBack && { recall: null }) };
    case 'delayed': {
      const { minutes, expected, lastContact } = report;
      const base = Math.max(...[expected, lastContact?.now].map((time) => (time ? Date.parse(time) : 0)));
      return { reported: 'left', arrive: minutes ? new Date(base + minutes * MINUTE_MS).toISOString() : null };
    }
    default:
      return { recall: leg.recall && 'acknowledged' };
  }
}

/** A recall comes first. Otherwise it is the leg that the driver last said he is on, or the first to come after it. */
export function currentLeg(legs: readonly DriverLeg[]): DriverLeg | undefined {
  const last = legs.map(({ reported }) => reported !== null).lastIndexOf(true);
  const open = legs
    .slice(Math.max(0, last))
    .filter(({ reported, isPast }) => (reported ? reported === 'left' : !isPast));
  return open.find(({ recall }) => recall === 'open') ?? open.find(({ recall }) => recall) ?? open[0];
}
