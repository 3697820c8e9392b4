import { z } from 'zod';
import { envelopeSchema, EVENT_DATA, type EventOf, type EventType, type LifelineEvent } from '../events.js';
import { rosterOf } from '../roster.js';
import type { Scenario } from '../scenario.js';
import type { Selector } from '../selector.js';
import { InputError } from './input-error.js';
import { unknownName } from './nearest-name.js';
import { parse } from './parse.js';
import { type KnownIds, knownIds, References } from './references.js';

const ATTRIBUTES = Object.keys(envelopeSchema.shape);
const TYPES = Object.keys(EVENT_DATA);
const DEMAND_FIELDS = ['node', 'item', 'quantity', 'due'] as const;

const withData = new Map(Object.entries(EVENT_DATA).map(([type, data]) => [type, z.object({ data })]));

/** Checks an event's form alone; `EventDesk` checks it against its scenario. */
export function readEvent(input: unknown): LifelineEvent {
  const envelope = parse(envelopeSchema, input);
  for (const [name, value] of Object.entries(envelope)) {
    const isExtension = /^[a-z0-9]+$/.test(name) && (value === null || typeof value !== 'object');
    if (!isExtension && !ATTRIBUTES.includes(name)) throw InputError.at(name, unknownName('field', name, ATTRIBUTES));
  }
  const schema = withData.get(envelope.type);
  if (!schema) throw InputError.at('type', unknownName('event type', envelope.type, TYPES));
  const { id, source, subject, time } = envelope;
  return { id, source, type: envelope.type as EventType, subject, time, ...parse(schema, envelope) } as LifelineEvent;
}

/** The id of the demand that this event states in full, if it does. */
export function demandStatedBy({ type, data }: LifelineEvent): string | undefined {
  const inFull = type === 'lifeline.demand.updated' && DEMAND_FIELDS.every((field) => data[field] !== undefined);
  return inFull ? data.id : undefined;
}

/** Refuses the events that are impossible in one scenario. */
export class EventDesk {
  private readonly known: KnownIds;
  private readonly demands: Set<string>;

  constructor(private readonly scenario: Scenario) {
    this.known = knownIds(scenario);
    this.demands = new Set(scenario.demands.map((demand) => demand.id));
  }

  /** `addedDemands` are the ids that other events have stated in full. */
  check(event: LifelineEvent, addedDemands: ReadonlySet<string>): void {
    const references = new References(this.known);
    if (event.subject !== this.scenario.id) {
      references.refuse('subject', `must be the scenario's id, ${JSON.stringify(this.scenario.id)}`);
    }
    switch (event.type) {
      case 'lifeline.route.closed':
        checkSelector(event.data, references);
        references.expectOrder('data.until', event.data.from, event.data.until);
        break;
      case 'lifeline.route.reopened':
        checkReopening(event, references);
        break;
      case 'lifeline.route.changed':
        checkSelector(event.data, references);
        if (!Object.keys(event.data).some((field) => /^(hours|maxVehicles|costPer)/.test(field))) {
          references.refuse('data', 'needs new hours, maxVehicles or a cost');
        }
        break;
      case 'lifeline.fleet.changed':
        this.checkFleetChange(event, references);
        break;
      case 'lifeline.demand.updated':
        this.checkDemand(event, addedDemands, references);
        break;
      case 'lifeline.supply.added':
        references.expect('data.node', 'node', event.data.node);
        references.expect('data.unit', 'unit', event.data.unit);
        break;
      case 'lifeline.clock.advanced':
    }
    references.settle();
  }

  private checkFleetChange({ data }: EventOf<'lifeline.fleet.changed'>, references: References): void {
    references.expect('data.fleet', 'fleet', data.fleet);
    const given = [data.count, data.vehicle, data.available].map((value) => value !== undefined);
    if (given[0] === given[1] || given[1] !== given[2]) {
      references.refuse('data', 'needs either count, or vehicle and available');
    }
    const fleet = this.scenario.fleets.find(({ id }) => id === data.fleet);
    if (!fleet || data.vehicle === undefined) return;
    const names = rosterOf(fleet, fleet.count);
    if (!names.includes(data.vehicle)) references.refuse('data.vehicle', unknownName('vehicle', data.vehicle, names));
  }

  private checkDemand(
    { data }: EventOf<'lifeline.demand.updated'>,
    added: ReadonlySet<string>,
    references: References,
  ): void {
    references.expect('data.node', 'node', data.node);
    references.expect('data.item', 'item', data.item);
    if (this.demands.has(data.id) || added.has(data.id)) return;
    const missing = DEMAND_FIELDS.filter((field) => data[field] === undefined);
    if (!missing.length) return;
    const unknown = unknownName('demand', data.id, [...this.demands, ...added]);
    references.refuse('data.id', `${unknown}. A new demand also needs ${missing.join(', ')}`);
  }
}

function checkSelector({ links, node, via, area }: Selector, references: References): void {
  const given = [links, node, via, area].filter((value) => value !== undefined).length;
  if (given !== 1) references.refuse('data', 'needs exactly one of links, node, via and area');
  links?.forEach((link, index) => references.expect(`data.links[${index}]`, 'link', link));
  references.expect('data.node', 'node', node);
}

function checkReopening({ data }: EventOf<'lifeline.route.reopened'>, references: References): void {
  if (data.closure === undefined) checkSelector(data, references);
  else if (Object.keys(data).length > 1) references.refuse('data', 'needs either closure or a selector, not both');
}
