import type { EventType, Selector } from '#domain';
import type { Snapshot } from '../snapshot.js';
import { when } from '../times.js';
import { counted, figure, percent, weight } from '../words.js';
import { type Data, type Headlines, until } from './headlines.js';

export function selectionName(
  { links, node, via, segments, mode }: Omit<Selector, 'area'>,
  snapshot: Snapshot,
): string {
  const kind = mode ? `${mode} links` : 'links';
  if (via !== undefined) return mode ? `${via} (${mode})` : via;
  if (node !== undefined) return `All ${kind} of ${snapshot.placeName(node)}`;
  if (segments && segments.length > 1) return `${segments.length} stretches of road`;
  if (segments)
    return snapshot.roadNames.has(segments[0])
      ? `${snapshot.roadNames.get(segments[0])} (one stretch)`
      : 'A stretch of road';
  if (!links) return `All ${kind} in an area`;
  return links.length > 2 ? counted(links.length, 'link') : links.map(snapshot.linkName).join(' and ');
}

const ENDINGS: Partial<Record<EventType, string>> = {
  'lifeline.route.closed': ' reopened',
  'lifeline.route.changed': ': limit lifted',
  'lifeline.route.threatened': ': threat withdrawn',
};

function reopened({ closure, ...selector }: Data<'lifeline.route.reopened'>, snapshot: Snapshot): string {
  if (closure === undefined) return `${selectionName(selector, snapshot)} reopened`;
  const closing = snapshot.history
    .flatMap(({ events }) => events)
    .find(({ id, type }) => id === closure && type in ENDINGS);
  if (!closing) return `Closure ${closure} lifted`;
  return `${selectionName(closing.data as Selector, snapshot)}${ENDINGS[closing.type]}`;
}

function newTerms({ hours, maxGrossKg, speedKmh }: Data<'lifeline.route.changed'>): string {
  const terms = [
    hours !== undefined && `${figure(hours)} h`,
    maxGrossKg && `at most ${weight(maxGrossKg)}`,
    speedKmh && `${figure(speedKmh)} km/h`,
  ];
  return terms.some(Boolean) ? `now ${terms.filter(Boolean).join(', ')}` : 'new terms';
}

export const ROUTE_HEADLINES: Headlines<Extract<EventType, `lifeline.route.${string}`>> = {
  'lifeline.route.closed': (data, snapshot) =>
    `${selectionName(data, snapshot)} closed${data.from ? ` from ${when(data.from)}` : ''}${until(data)}`,
  'lifeline.route.threatened': (data, snapshot) =>
    data.chance
      ? `${selectionName(data, snapshot)} may close${data.from ? ` from ${when(data.from)}` : ''} (${percent(data.chance)})`
      : `${selectionName(data, snapshot)}: threat withdrawn`,
  'lifeline.route.reopened': reopened,
  'lifeline.route.changed': (data, snapshot) => `${selectionName(data, snapshot)}: ${newTerms(data)}${until(data)}`,
};
