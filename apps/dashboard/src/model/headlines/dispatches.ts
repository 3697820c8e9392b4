import type { EventType } from '#domain';
import type { Picture } from '../picture.js';
import { dispatchKey, findTrip } from '../trips.js';
import { cargo } from '../words.js';
import type { Headlines } from './headlines.js';

const about =
  (what: string) =>
  ({ dispatch, wholeTrip }: { dispatch: string; wholeTrip?: boolean }, { trips }: Picture) => {
    if (!wholeTrip) return `Dispatch ${dispatch} ${what}`;
    const [trip] = findTrip(trips, dispatchKey(dispatch))?.partOf ?? [];
    return `${trip ? `Trip ${trip.id}` : `The trip of dispatch ${dispatch}`} ${what}`;
  };

export const DISPATCH_HEADLINES: Headlines<Extract<EventType, `lifeline.dispatch.${string}`>> = {
  'lifeline.dispatch.pinned': about('pinned'),
  'lifeline.dispatch.confirmed': about('confirmed'),
  'lifeline.dispatch.added': ({ load, link }, { linkName }) => `Dispatch added: ${cargo(load)}, ${linkName(link)}`,
  'lifeline.dispatch.rejected': about('rejected'),
  'lifeline.dispatch.unpinned': about('left to the planner again'),
  'lifeline.dispatch.departed': about('has departed'),
  'lifeline.dispatch.delayed': about('is delayed'),
  'lifeline.dispatch.arrived': about('has arrived'),
  'lifeline.dispatch.lost': ({ dispatch, load }) => `Dispatch ${dispatch} ${load ? `lost ${cargo(load)}` : 'is lost'}`,
};
