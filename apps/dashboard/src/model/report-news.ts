import type { EventOf } from '#domain';
import { cargo } from './words.js';

type Data<Verb extends 'departed' | 'delayed' | 'arrived' | 'lost'> = EventOf<`lifeline.dispatch.${Verb}`>['data'];

const subject = ({ dispatch, vehicle }: { dispatch: string; vehicle?: string }) =>
  vehicle === undefined ? `Dispatch ${dispatch}` : `${vehicle} of dispatch ${dispatch}`;

function arrived({ received = {}, damaged = {}, ...data }: Data<'arrived'>): string {
  const counts = [
    Object.keys(received).length > 0 && `${cargo(received)} received`,
    Object.values(damaged).some(Boolean) && `${cargo(damaged)} damaged`,
  ].filter(Boolean);
  return `${subject(data)} has arrived${counts.length ? `: ${counts.join(', ')}` : ''}`;
}

/** The headlines of reports from the road. */
export const REPORT_HEADLINES = {
  'lifeline.dispatch.departed': (data: Data<'departed'>) => `${subject(data)} has departed`,
  'lifeline.dispatch.delayed': (data: Data<'delayed'>) =>
    `${subject(data)} ${data.turnedBack ? 'has turned back' : data.arrive ? 'is delayed' : 'is held up'}`,
  'lifeline.dispatch.arrived': arrived,
  'lifeline.dispatch.lost': (data: Data<'lost'>) =>
    `${subject(data)} ${data.load ? `lost ${cargo(data.load)}` : 'is lost'}`,
};
