import type { EventOf, EventType } from '#domain';
import type { Snapshot } from '../snapshot.js';
import { when } from '../times.js';

export type Data<Type extends EventType> = EventOf<Type>['data'];

/** How each of some types of event is told in a line. */
export type Headlines<Types extends EventType> = { [Type in Types]: (data: Data<Type>, snapshot: Snapshot) => string };

export const until = (data: { until?: string }) => (data.until ? ` until ${when(data.until)}` : '');
