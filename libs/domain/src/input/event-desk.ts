import { Calendar } from '../calendar.js';
import { eventKey, type EventOf, type LifelineEvent } from '../events.js';
import { issueNumber, type Outline } from '../orders.js';
import { checkRoadEvent } from '../roads/check-event.js';
import { rosterOf } from '../roster.js';
import { type Fleet, isRouted, type Link, type Scenario } from '../scenario.js';
import { type Additions, directModesOf, laterDirectLinks, MOST_ADDED_PLACES } from './direct-links.js';
import { checkFairness } from './goals.js';
import { unknownName } from './nearest-name.js';
import { checkNewFleet, checkNewLink, checkNewNode, checkReopening, checkSelector } from './network-events.js';
import { knownIds, References } from './references.js';
import { inFigures, MOST_ROWS } from './size-limits.js';
import { checkTimetables } from './timetables.js';
import { spanFindings, tourLimitFindings } from './unworkable/index.js';

const DEMAND_FIELDS = ['node', 'item', 'quantity', 'due'] as const;

type Introduced = 'node' | 'link' | 'fleet' | 'demand' | 'dispatch';

/** What an event brings into being, so that other events may name it. */
export function introducedBy({ type, data }: LifelineEvent): [kind: Introduced, id: string] | undefined {
  if (type === 'lifeline.node.added') return ['node', data.id];
  if (type === 'lifeline.link.added') return ['link', data.id];
  if (type === 'lifeline.fleet.added') return ['fleet', data.id];
  if (type === 'lifeline.dispatch.added') return ['dispatch', data.dispatch];
  if (type === 'lifeline.demand.updated' && DEMAND_FIELDS.every((field) => data[field] !== undefined))
    return ['demand', data.id];
}

/** Refuses the events that are impossible in one operation. */
export class EventDesk {
  private readonly known;
  private readonly links: Map<string, Link>;
  private readonly fleets: Map<string, Fleet>;
  /** The key of the event that introduced each thing. */
  private readonly origins = new Map<string, string>();
  private readonly added: Additions = { nodes: [], links: [], fleets: [] };
  /** How many added nodes and fleets the known links of direct modes allow for. */
  private joined = 0;

  /** `others` are the operation's other events, in any order; they may include the ones to check. */
  constructor(
    private readonly scenario: Scenario,
    others: readonly LifelineEvent[] = [],
  ) {
    const known = knownIds(scenario);
    this.known = {
      ...known,
      node: new Set(known.node),
      link: new Set(known.link),
      fleet: new Set(known.fleet),
      demand: new Set(scenario.demands.map(({ id }) => id)),
      dispatch: new Set<string>(),
    };
    this.links = new Map(scenario.links.map((link) => [link.id, link]));
    this.fleets = new Map(scenario.fleets.map((fleet) => [fleet.id, fleet]));
    for (const event of others) this.admit(event);
  }

  /** Lets later checks name what this event introduces. */
  admit(event: LifelineEvent): void {
    const [kind, id = ''] = introducedBy(event) ?? [];
    if (!kind || this.known[kind].has(id)) return;
    this.known[kind].add(id);
    this.origins.set(`${kind} ${id}`, eventKey(event));
    if (event.type === 'lifeline.node.added') this.added.nodes.push(event.data);
    if (event.type === 'lifeline.link.added') {
      this.links.set(id, event.data);
      this.added.links.push(event.data);
    }
    if (event.type === 'lifeline.fleet.added') {
      this.fleets.set(id, event.data);
      this.added.fleets.push(event.data);
    }
  }

  private admitDirectLinks(): void {
    const count = this.added.nodes.length + this.added.fleets.length;
    if (count === this.joined) return;
    this.joined = count;
    for (const link of laterDirectLinks(this.scenario, this.added)) {
      this.known.link.add(link.id);
      this.links.set(link.id, link);
    }
  }

  check(event: LifelineEvent): void {
    const references = new References(this.known);
    if (event.subject !== this.scenario.id) {
      references.refuse('subject', `must be the scenario's id, ${JSON.stringify(this.scenario.id)}`);
    }
    const [kind, id = ''] = introducedBy(event) ?? [];
    if (kind !== 'node' && kind !== 'fleet') this.admitDirectLinks();
    const isOnce = kind === 'node' || kind === 'link' || kind === 'fleet';
    const isNew = kind && (!this.known[kind].has(id) || this.origins.get(`${kind} ${id}`) === eventKey(event));
    if (isOnce && !isNew) references.refuse('data.id', `there is already a ${kind} ${JSON.stringify(id)}`);
    if (isNew && this.known[kind].size + Number(!this.known[kind].has(id)) > MOST_ROWS)
      references.refuse('data', `an operation has room for no ${kind} beyond ${inFigures(MOST_ROWS)}`);
    this.checkData(event, references);
    references.settle();
  }

  private checkData(event: LifelineEvent, references: References): void {
    const { type, data } = event;
    switch (type) {
      case 'lifeline.route.closed':
      case 'lifeline.route.threatened':
        checkSelector(data, references);
        checkRoadEvent(this.scenario, data, references);
        return references.expectOrder('data.until', data.from, data.until);
      case 'lifeline.route.reopened':
        checkRoadEvent(this.scenario, data, references);
        return checkReopening(data, references);
      case 'lifeline.route.changed':
        if (!Object.keys(data).some((field) => /^(hours|km|speedKmh|maxVehicles|maxGrossKg|costPer)/.test(field)))
          references.refuse('data', 'needs new hours, km, speedKmh, maxVehicles, maxGrossKg or a cost');
        checkRoadEvent(this.scenario, data, references);
        return checkSelector(data, references);
      case 'lifeline.fleet.changed':
        return this.checkFleetChange(data, references);
      case 'lifeline.demand.updated':
        return this.checkDemand(data, references);
      case 'lifeline.supply.added':
      case 'lifeline.stock.lost':
      case 'lifeline.stock.counted':
        references.expect('data.node', 'node', data.node);
        // The rest of opened units is counted and lost by the item.
        if (type !== 'lifeline.supply.added' && this.known.item.has(data.unit)) return;
        return references.expect('data.unit', 'unit', data.unit);
      case 'lifeline.node.changed':
        if (data.storage === undefined && data.containersPerPeriod === undefined)
          references.refuse('data', 'needs a new storage or containersPerPeriod');
        return references.expect('data.node', 'node', data.node);
      case 'lifeline.node.added':
        this.checkRoomToJoin(data.id, references);
        references.refuseFatal(spanFindings(this.scenario, data.openHours, 'data.openHours'));
        return checkNewNode(data, references);
      case 'lifeline.link.added':
        checkTimetables(this.scenario, [data], () => 'data', references);
        return checkNewLink(data, references);
      case 'lifeline.fleet.added':
        references.refuseFatal(tourLimitFindings(data, 'data'));
        return checkNewFleet(data, references);
      case 'lifeline.dispatch.added':
        if (issueNumber(data.dispatch))
          references.refuse('data.dispatch', 'ids like d12 are given out by the planner; choose another');
        return this.checkOutline(data, references);
      case 'lifeline.clock.advanced':
      case 'lifeline.search.requested':
      case 'lifeline.approval.changed':
      case 'lifeline.doubt.settled':
        return;
      case 'lifeline.fairness.changed':
        return checkFairness({ ...this.scenario, ...data }, 'data.fairness', references);
      default:
        if (!issueNumber(data.dispatch) && !this.known.dispatch.has(data.dispatch))
          references.refuse('data.dispatch', unknownName('dispatch', data.dispatch, this.known.dispatch));
        if ('at' in data && Date.parse(data.at ?? '') > Date.parse(event.time))
          references.refuse('data.at', `${data.at} is after the event's time; only what has happened can be reported`);
        if ('arrive' in data) references.expectOrder('data.arrive', event.time, data.arrive);
        this.checkOutline(data, references);
    }
  }

  private checkOutline(outline: Partial<Outline> & { dispatch: string }, references: References): void {
    references.expect('data.link', 'link', outline.link);
    references.expect('data.fleet', 'fleet', outline.fleet);
    references.expect('data.container', 'container', outline.container);
    for (const unit of Object.keys(outline.load ?? {})) references.expect('data.load', 'unit', unit);
    const [link, fleet] = [this.links.get(outline.link ?? ''), this.fleets.get(outline.fleet ?? '')];
    const mode = this.scenario.vehicleTypes.find(({ id }) => id === fleet?.vehicleType)?.mode;
    const mayRunEmpty = (fleet ? [fleet] : [...this.fleets.values()]).some(isRouted);
    if (outline.load && !Object.keys(outline.load).length && !mayRunEmpty)
      references.refuse('data.load', 'must name a unit; only tour and free vehicles leave empty');
    if (link && fleet && !isRouted(fleet) && fleet.base !== link.from)
      references.refuse('data.fleet', `it is based at ${fleet.base}, but the link starts at ${link.from}`);
    else if (link && fleet && mode !== link.mode)
      references.refuse('data.fleet', `a ${fleet.vehicleType} cannot use a ${link.mode} link`);
    if (outline.depart === undefined) return;
    const calendar = new Calendar(this.scenario.time);
    const nearest = Math.min(calendar.periods - 1, calendar.roundUp(outline.depart));
    if (calendar.startOf(nearest) !== Date.parse(outline.depart))
      references.refuse('data.depart', `must be a period start, such as ${calendar.format(nearest)}`);
  }

  private checkRoomToJoin(node: string, references: References): void {
    const mode = directModesOf(this.scenario).find(({ nodes }) => !nodes);
    const turn = this.added.nodes.findIndex(({ id }) => id === node);
    if (mode && (turn < 0 ? this.added.nodes.length : turn) >= MOST_ADDED_PLACES)
      references.refuse(
        'data',
        `the direct mode ${JSON.stringify(mode.id)} has room for ${MOST_ADDED_PLACES} added nodes`,
      );
  }

  private checkFleetChange(data: EventOf<'lifeline.fleet.changed'>['data'], references: References): void {
    references.expect('data.fleet', 'fleet', data.fleet);
    const given = [data.count, data.vehicle, data.available].map((value) => value !== undefined);
    if (given[0] === given[1] || given[1] !== given[2]) {
      references.refuse('data', 'needs either count, or vehicle and available');
    }
    const fleet = this.fleets.get(data.fleet);
    if (!fleet || data.vehicle === undefined) return;
    const names = rosterOf(fleet, fleet.count);
    if (!names.includes(data.vehicle)) references.refuse('data.vehicle', unknownName('vehicle', data.vehicle, names));
  }

  private checkDemand(data: EventOf<'lifeline.demand.updated'>['data'], references: References): void {
    references.expect('data.node', 'node', data.node);
    references.expect('data.item', 'item', data.item);
    const missing = DEMAND_FIELDS.filter((field) => data[field] === undefined);
    if (!missing.length || this.known.demand.has(data.id)) return;
    const unknown = unknownName('demand', data.id, this.known.demand);
    references.refuse('data.id', `${unknown}. A new demand also needs ${missing.join(', ')}`);
  }
}
