import type { Doubt, Settlement } from '#domain';
import type { Snapshot } from '../model/snapshot.js';
import { counted } from '../model/words.js';
import { choice, leading, type OrderSpec } from './order.js';
import { linkField, wayBack } from './route-orders.js';

export const verbOf = ({ statements }: Doubt) =>
  statements[0]?.type === 'lifeline.route.changed' ? 'Change' : 'Close';

export function settle({ id, message }: Doubt, choice: Settlement['choice'], verb: string): OrderSpec {
  return { title: 'Settle a doubt', note: message, verb, quick: true, settlements: () => [{ doubt: id, choice }] };
}

export function dismissAll(doubts: Doubt[]): OrderSpec {
  return {
    title: `Dismiss ${counted(doubts.length, 'doubt')}`,
    note: 'Nothing closes or reopens. They come back only if their news changes.',
    verb: 'Dismiss them',
    settlements: () => doubts.map(({ id }) => ({ doubt: id, choice: 'dismiss' })),
  };
}

export function applyToLink(snapshot: Snapshot, doubt: Doubt): OrderSpec {
  const directions = choice('directions', 'Directions', [
    ['both', 'Both directions'],
    ['one', 'This direction only'],
  ]);
  return {
    title: 'Which link is it about?',
    note: doubt.message + (doubt.closed.length ? '. The links that you leave out reopen.' : ''),
    verb: `${verbOf(doubt)} the link`,
    fields: (entries) => leading(linkField(snapshot), entries, (link) => (wayBack(snapshot, link) ? [directions] : [])),
    settlements: (data) => {
      const link = data.link as string;
      const back = data.directions === 'both' ? wayBack(snapshot, link) : undefined;
      return [{ doubt: doubt.id, choice: 'apply', links: back ? [link, back.id] : [link] }];
    },
  };
}
