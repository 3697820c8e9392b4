import type { ThreatView } from '#domain';
import { selectionName } from './headlines/routes.js';
import type { Snapshot } from './snapshot.js';
import { stretchName } from './roads.js';
import { when } from './times.js';
import { counted, percent } from './words.js';

export function threatName({ selector, links, segments }: ThreatView, snapshot: Snapshot): string {
  if (selector.segments && segments.length) return stretchName(segments);
  return selector.area ? `An area with ${counted(links.length, 'link')}` : selectionName(selector, snapshot);
}

export function threatTerms({ chance, from, by, until }: ThreatView): string {
  const onset = by && by !== from ? `between ${when(from)} and ${when(by)}` : `from ${when(from)}`;
  return `${percent(chance)} chance that it closes ${onset}${until ? `, until ${when(until)}` : ''}`;
}

export const threatsAt = (threats: ThreatView[], time: number) =>
  threats.filter(({ by, until }) => !(time > Date.parse(by ?? '') || time >= Date.parse(until ?? '')));
