import { append } from '#collections';
import {
  type Conditions,
  type Demand,
  type EventOf,
  formatTime,
  isRouted,
  type LifelineEvent,
  rowIn,
  type Tables,
} from '#domain';

const ALWAYS = { from: -Infinity, until: Infinity };

/** Whether an event can alter the figures that earlier trips were planned and checked by. */
export function altersPastFigures(event: LifelineEvent): boolean {
  return event.type === 'lifeline.supply.corrected' || rowIn(event)?.isNew === false;
}

/** A correction is the later statement, so it overrules earlier changes of the same terms that have no end. */
export function correctLink({ data }: EventOf<'lifeline.link.corrected'>, changes: Conditions['linkChanges']): void {
  const standing = changes.get(data.id)?.map((change) => {
    const terms = Object.entries(change.terms).filter(([field]) => !(field in data));
    return change.until < Infinity ? change : { ...change, terms: Object.fromEntries(terms) };
  });
  if (standing) changes.set(data.id, standing);
}

/** A new count holds from the time of the correction, and further names stand for further vehicles. */
export function correctFleet(
  { time, data }: EventOf<'lifeline.fleet.corrected'>,
  { scenario, fleetChanges }: Conditions,
) {
  const { id, count, vehicles } = data;
  if (count !== undefined) append(fleetChanges, id, { from: Date.parse(time), until: Infinity, count });
  const fleet = scenario.fleets.find((own) => own.id === id);
  if (!fleet || !vehicles || !isRouted(fleet)) return;
  // Vehicles that have run under made-up names still count among those that the fleet has ever had.
  const counts = (fleetChanges.get(id) ?? []).map((change) => ('count' in change ? change.count : 0));
  append(fleetChanges, id, {
    from: -Infinity,
    until: -Infinity,
    count: Math.max(fleet.count, ...counts) + vehicles.length,
  });
}

/** Supply that is still to come is restated. Some of what has come may have left, so the difference falls on the stock. */
export function correctSupply({ time, data }: EventOf<'lifeline.supply.corrected'>, conditions: Conditions): void {
  const { supplies } = conditions.scenario;
  const { node, unit, at, was = Infinity, quantity = Infinity } = data;
  const [now, comes] = [Date.parse(time), Date.parse(at ?? '')];
  const add = (more: number, from: string) =>
    supplies.push({ node, unit, ...(more < Infinity && { quantity: more }), at: from });
  if (quantity === was) return;
  if (quantity > was) return void add(quantity - was, formatTime(comes > now ? comes : now));
  if (!(comes > now)) {
    const change =
      was < Infinity ? { kind: 'lost' as const, quantity: was - quantity } : { kind: 'counted' as const, quantity };
    return void conditions.stockChanges.push({ ...change, time: now, node, unit, suppliesKnown: supplies.length });
  }
  let fewer = was - quantity;
  supplies.forEach((supply, row) => {
    if (supply.node !== node || supply.unit !== unit || Date.parse(supply.at ?? '') !== comes) return;
    const own = supply.quantity ?? Infinity;
    if (own === Infinity && was < Infinity) return;
    supplies[row] = { ...supply, quantity: fewer < own ? own - fewer : 0 };
    if (fewer < Infinity) fewer -= Math.min(fewer, own);
  });
  if (was === Infinity) add(quantity, formatTime(comes));
}

/** Nothing more leaves on a withdrawn link, by a withdrawn fleet, or for a withdrawn place. Its stock can still be fetched. */
export function applyWithdrawals(
  { scenario, linkChanges, fleetChanges }: Conditions,
  withdrawn: Tables['withdrawn'],
): void {
  if (!(withdrawn.nodes.size + withdrawn.links.size + withdrawn.fleets.size)) return;
  const homes = new Set(scenario.fleets.filter(({ movement }) => movement === 'tour').map(({ base }) => base));
  for (const { id, to } of scenario.links)
    if (withdrawn.links.has(id) || (withdrawn.nodes.has(to) && !homes.has(to)))
      append(linkChanges, id, { ...ALWAYS, terms: { maxVehicles: 0 } });
  for (const { id, base } of scenario.fleets) {
    const from = Math.min(withdrawn.fleets.get(id) ?? Infinity, withdrawn.nodes.get(base) ?? Infinity);
    if (from < Infinity) append(fleetChanges, id, { from, until: Infinity, count: 0 });
  }
  const isDropped = ({ node, due }: Demand) => Date.parse(due) >= (withdrawn.nodes.get(node) ?? Infinity);
  if (withdrawn.nodes.size)
    scenario.demands = scenario.demands.map((demand) => (isDropped(demand) ? { ...demand, quantity: 0 } : demand));
}
