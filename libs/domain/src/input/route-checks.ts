import type { LifelineEvent } from '../events.js';
import { checkRoadEvent } from '../roads/check-event.js';
import type { Selector } from '../selector.js';
import type { KnownRows } from './known-rows.js';
import type { References } from './references.js';

export type RouteEvent = Extract<LifelineEvent, { type: `lifeline.route.${string}` }>;

export function checkRouteEvent({ type, data }: RouteEvent, { scenario }: KnownRows, references: References): void {
  switch (type) {
    case 'lifeline.route.closed':
    case 'lifeline.route.threatened':
      checkSelector(data, references);
      checkRoadEvent(scenario, data, references);
      return references.expectOrder('data.until', data.from, data.until);
    case 'lifeline.route.reopened':
      checkRoadEvent(scenario, data, references);
      return checkReopening(data, references);
    case 'lifeline.route.changed':
      if (!Object.keys(data).some((field) => /^(hours|km|speedKmh|maxVehicles|maxGrossKg|costPer)/.test(field)))
        references.refuse('data', 'needs new hours, km, speedKmh, maxVehicles, maxGrossKg or a cost');
      checkRoadEvent(scenario, data, references);
      return checkSelector(data, references);
  }
}

function checkSelector({ links, node, via, area, segments }: Selector, references: References): void {
  const given = [links ?? segments, node, via, area].filter((value) => value !== undefined).length;
  if (given !== 1) references.refuse('data', 'needs exactly one of links, node, via, area and segments');
  links?.forEach((link, index) => references.expect(`data.links[${index}]`, 'link', link));
  references.expect('data.node', 'node', node);
}

function checkReopening(data: Selector & { closure?: string }, references: References): void {
  if (data.closure === undefined) checkSelector(data, references);
  else if (Object.keys(data).length > 1) references.refuse('data', 'needs either closure or a selector, not both');
}
