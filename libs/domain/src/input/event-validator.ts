import { Calendar } from '../calendar.js';
import { eventKey, type EventOf, type LifelineEvent } from '../events.js';
import { isStatedInFull, occurrenceIn } from '../recurring.js';
import { rosterOf } from '../roster.js';
import { MOST_PERIODS, type Scenario } from '../scenario.js';
import { ROW_KINDS, rowIn, withChanges } from '../table-events.js';
import { checkOccurrenceCount, checkRecurrence } from './demand-checks.js';
import { checkDispatchEvent, type OrderOrReport } from './dispatch-checks.js';
import { checkFairness } from './goals.js';
import { checkExtension, checkMovingEnd } from './horizon-checks.js';
import { KnownRows } from './known-rows.js';
import { unknownName } from './nearest-name.js';
import { References } from './references.js';
import { checkRouteEvent, type RouteEvent } from './route-checks.js';
import { inFigures, MOST_ROWS } from './size-limits.js';
import { checkRow } from './table-checks.js';

const DEMAND_FIELDS = ['node', 'item', 'quantity', 'due'] as const;

/** What an event brings into being, so that other events may name it or rely on it. */
export function introducedBy(event: LifelineEvent): [kind: string, id: string] | undefined {
  const { type, data } = event;
  const found = rowIn(event);
  if (found?.isNew) return [ROW_KINDS[found.table], found.row.id];
  if (type === 'lifeline.dispatch.added') return ['dispatch', data.dispatch];
  const isRelied =
    type === 'lifeline.horizon.extended' ||
    type === 'lifeline.settings.changed' ||
    (type === 'lifeline.demand.updated' && data.everyDays) ||
    (found && ['lat', 'nodes', 'vehicles'].some((field) => field in found.row));
  if (isRelied) return ['statement', eventKey(event)];
  if (type === 'lifeline.demand.updated' && isStatedInFull(data)) return ['demand', data.id];
}

const isOnRoutes = (event: LifelineEvent): event is RouteEvent => event.type.startsWith('lifeline.route.');
const isOnDispatch = (event: LifelineEvent): event is OrderOrReport => event.type.startsWith('lifeline.dispatch.');

/** Refuses the events that are impossible in one operation. */
export class EventValidator {
  private readonly known: KnownRows;

  /** `others` are the operation's other events, in any order; they may include the ones to check. */
  constructor(
    private readonly scenario: Scenario,
    others: readonly LifelineEvent[] = [],
  ) {
    this.known = new KnownRows(scenario);
    for (const event of others) this.admit(event);
  }

  /** Lets later checks name what this event introduces. */
  admit(event: LifelineEvent): void {
    this.known.admit(event);
  }

  check(event: LifelineEvent): void {
    const { known } = this;
    const references = new References(known.ids);
    if (event.subject !== this.scenario.id) {
      references.refuse('subject', `must be the scenario's id, ${JSON.stringify(this.scenario.id)}`);
    }
    const found = rowIn(event);
    if (found?.table === 'links' || isOnRoutes(event) || isOnDispatch(event)) known.joinDirectLinks();
    if (found) checkRow(event, found, known, references);
    else if (isOnRoutes(event)) checkRouteEvent(event, known, references);
    else if (isOnDispatch(event)) checkDispatchEvent(event, known, references);
    else this.checkData(event, references);
    references.settle();
  }

  private checkData({ type, data }: LifelineEvent, references: References): void {
    switch (type) {
      case 'lifeline.fleet.changed':
        return this.checkFleetChange(data, references);
      case 'lifeline.demand.updated':
        return this.checkDemand(data, references);
      case 'lifeline.supply.added':
      case 'lifeline.supply.corrected':
        references.expect('data.node', 'node', data.node);
        return references.expect('data.unit', 'unit', data.unit);
      case 'lifeline.stock.lost':
      case 'lifeline.stock.counted':
        references.expect('data.node', 'node', data.node);
        // The rest of opened units is counted and lost by the item.
        if (this.known.ids.item.has(data.unit)) return;
        return references.expect('data.unit', 'unit', data.unit);
      case 'lifeline.node.changed':
        if (data.storage === undefined && data.containersPerPeriod === undefined)
          references.refuse('data', 'needs a new storage or containersPerPeriod');
        return references.expect('data.node', 'node', data.node);
      case 'lifeline.fairness.changed':
        return checkFairness({ ...this.scenario, ...data }, 'data.fairness', references);
      case 'lifeline.settings.changed':
        if (!Object.keys(data).length) references.refuse('data', 'needs a setting to change');
        return checkMovingEnd(withChanges(this.scenario, data), 'data.planAheadHours', references);
      case 'lifeline.horizon.extended': {
        checkExtension(this.scenario, data.until, references);
        const periods = Math.min(MOST_PERIODS, new Calendar(this.scenario.time).roundUp(data.until));
        return checkOccurrenceCount(
          this.known.recurring.values(),
          { ...this.scenario.time, periods },
          'data.until',
          references,
        );
      }
    }
  }

  private checkFleetChange(data: EventOf<'lifeline.fleet.changed'>['data'], references: References): void {
    references.expect('data.fleet', 'fleet', data.fleet);
    const given = [data.count, data.vehicle, data.available].map((value) => value !== undefined);
    if (given[0] === given[1] || given[1] !== given[2]) {
      references.refuse('data', 'needs either count, or vehicle and available');
    }
    const fleet = this.known.rows.fleets.get(data.fleet);
    if (!fleet || data.vehicle === undefined) return;
    const names = [...rosterOf(fleet, fleet.count), ...this.known.namesGiven(fleet.id).flat()];
    if (!names.includes(data.vehicle)) references.refuse('data.vehicle', unknownName('vehicle', data.vehicle, names));
  }

  private checkDemand(data: EventOf<'lifeline.demand.updated'>['data'], references: References): void {
    const { ids, recurring, periods } = this.known;
    references.expect('data.node', 'node', data.node);
    references.expect('data.item', 'item', data.item);
    checkRecurrence(data, 'data', references, recurring.has(data.id) && !isStatedInFull(data));
    if (data.everyDays || (data.due && recurring.has(data.id))) {
      const all = new Map(recurring).set(data.id, { ...recurring.get(data.id), ...data });
      checkOccurrenceCount(all.values(), { ...this.scenario.time, periods }, 'data', references);
    }
    if (ids.demand.size + Number(!ids.demand.has(data.id)) > MOST_ROWS && isStatedInFull(data))
      references.refuse('data', `an operation has room for no demand beyond ${inFigures(MOST_ROWS)}`);
    const missing = DEMAND_FIELDS.filter((field) => data[field] === undefined);
    if (!missing.length || ids.demand.has(data.id) || recurring.has(occurrenceIn(data.id)?.series ?? '')) return;
    const unknown = unknownName('demand', data.id, ids.demand);
    references.refuse('data.id', `${unknown}. A new demand also needs ${missing.join(', ')}`);
  }
}
