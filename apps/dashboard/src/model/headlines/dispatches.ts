import type { EventType, Load } from '#domain';
import { isEmptyLoad, loadWithout } from '../loads.js';
import type { Snapshot } from '../snapshot.js';
import { dispatchKey, findTrip } from '../trips.js';
import { cargo } from '../words.js';
import type { Headlines } from './headlines.js';

interface Subject {
  dispatch: string;
  vehicle?: string;
  wholeTrip?: boolean;
}

function nameOf({ dispatch, vehicle, wholeTrip }: Subject, { trips }: Snapshot): string {
  if (!wholeTrip) return vehicle === undefined ? `Dispatch ${dispatch}` : `${vehicle} of dispatch ${dispatch}`;
  if (vehicle !== undefined) return `The trip of ${vehicle}`;
  const [trip] = findTrip(trips, dispatchKey(dispatch))?.partOf ?? [];
  return trip ? `Trip ${trip.id}` : `The trip of dispatch ${dispatch}`;
}

const about = (what: string) => (subject: Subject, snapshot: Snapshot) => `${nameOf(subject, snapshot)} ${what}`;

function counts({ received = {}, damaged = {} }: Partial<Record<'received' | 'damaged', Load>>): string {
  const parts = [
    !isEmptyLoad(received) && `${cargo(received)} received`,
    Object.values(damaged).some(Boolean) && `${cargo(loadWithout(damaged))} damaged`,
  ].filter(Boolean);
  return parts.length ? `: ${parts.join(', ')}` : '';
}

export const DISPATCH_HEADLINES: Headlines<Extract<EventType, `lifeline.dispatch.${string}`>> = {
  'lifeline.dispatch.pinned': about('pinned'),
  'lifeline.dispatch.confirmed': about('confirmed'),
  'lifeline.dispatch.added': ({ load, link }, { linkName }) => `Dispatch added: ${cargo(load)}, ${linkName(link)}`,
  'lifeline.dispatch.rejected': about('rejected'),
  'lifeline.dispatch.unpinned': about('left to the planner again'),
  'lifeline.dispatch.departed': about('has departed'),
  'lifeline.dispatch.delayed': (data, snapshot) =>
    `${nameOf(data, snapshot)} ${data.turnedBack ? 'has turned back' : data.arrive ? 'is delayed' : 'is held up'}`,
  'lifeline.dispatch.arrived': (data, snapshot) => `${nameOf(data, snapshot)} has arrived${counts(data)}`,
  'lifeline.dispatch.lost': (data, snapshot) =>
    `${nameOf(data, snapshot)} ${data.load ? `lost ${cargo(data.load)}` : 'is lost'}`,
};
