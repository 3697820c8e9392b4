import type { LifelineEvent } from '../events.js';
import { checkRoadEvent } from '../roads/check-event.js';
import type { Scenario } from '../scenario.js';
import type { Selector } from '../selector.js';
import type { StatedThreat } from '../threats.js';
import { InputError } from './input-error.js';
import type { KnownRows } from './known-rows.js';
import { knownIds, References } from './references.js';

export type RouteEvent = Extract<LifelineEvent, { type: `lifeline.route.${string}` }>;

export function checkRouteEvent(
  { type, data, time }: RouteEvent,
  { scenario }: KnownRows,
  references: References,
): void {
  switch (type) {
    case 'lifeline.route.threatened':
      return checkThreat(scenario, data, time, references);
    case 'lifeline.route.closed':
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

/** `stated` is when it became known, which is also its default `from`. */
function checkThreat(scenario: Scenario, threat: StatedThreat, stated: string, references: References): void {
  const { from = stated, by, until } = threat;
  checkSelector(threat, references);
  checkRoadEvent(scenario, threat, references);
  references.expectOrder('data.by', from, by);
  references.expectOrder('data.until', by ?? from, until);
}

/** A scenario's threats are checked as events are, against all the links that reading has made. */
export function refuseBadThreats(scenario: Scenario): void {
  if (!scenario.threats?.length) return;
  const known = knownIds(scenario);
  const issues = scenario.threats.flatMap((threat, row) => {
    const references = new References(known);
    try {
      checkThreat(scenario, threat, scenario.time.start, references);
      references.settle();
      return [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error.issues.map(({ field, message }) => ({ field: field.replace('data', `threats[${row}]`), message }));
    }
  });
  if (issues.length) throw new InputError(issues);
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
