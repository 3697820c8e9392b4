import type { Outline } from '../orders.js';
import type { Service } from '../plan.js';
import { type Audit, exceeds, grouped, total } from './audit.js';
import { dailyHours } from './daily-hours.js';
import type { Leg } from './stops.js';
import { priceOf, type Trip } from './trips.js';

/** A plan as the checker has read it. */
export interface Reading {
  trips: Trip[];
  /** The legs of each `tour` or `free` vehicle. */
  chains: Leg[][];
  served: Service[];
  /** Of the whole operation. */
  cost: number;
}

/** The limits that need nothing but the plan as read. A new one gets a function here. */
export function checkLimits(audit: Audit, plan: Reading): void {
  for (const check of [linkCapacity, notice, margin, budget, dailyHours]) check(audit, plan);
}

/** `maxVehicles` of a link. */
function linkCapacity(audit: Audit, { trips }: Reading): void {
  const limited = new Set(trips.flatMap(({ link, terms }) => (terms.maxVehicles === undefined ? [] : link)));
  const onLimited = trips.filter(({ link }) => limited.has(link));
  for (const together of grouped(onLimited, ({ link, depart }) => `${depart} ${link.id}`).values()) {
    const planned = together.find((trip) => !trip.departed);
    if (!planned) continue;
    const { link, terms, dispatch } = planned;
    const vehicles = total(together, (trip) => trip.dispatch.vehicles);
    if (vehicles > (terms.maxVehicles ?? Infinity)) {
      audit.fault(
        `link ${link.id}`,
        `${vehicles} vehicles leave at ${dispatch.depart}, but it takes ${terms.maxVehicles}`,
      );
    }
  }
}

/** `noticeHours`: within them, no more vehicles set out than had been published for that departure. */
function notice(audit: Audit, { trips, chains }: Reading): void {
  const { rules, history } = audit;
  const { noticeHours } = rules.scenario;
  if (!noticeHours) return;
  const { now = rules.ms(0), published = [] } = history;
  const keyOf = ({ link, fleet, depart = '' }: Partial<Outline>) => JSON.stringify([link, fleet, Date.parse(depart)]);
  const setsOut = ({ trip }: Leg, before?: Trip) =>
    trip.fleet.movement === 'tour'
      ? trip.link.from === trip.fleet.base
      : !before || (before.departed && before.arrive < history.nextPeriod);
  const leaving = [
    ...trips.flatMap((trip) => (trip.routed ? [] : { trip, vehicles: trip.dispatch.vehicles })),
    ...chains.flatMap((chain) =>
      chain.flatMap((leg, turn) => (setsOut(leg, chain[turn - 1]?.trip) ? { trip: leg.trip, vehicles: 1 } : [])),
    ),
  ].filter(
    ({ trip }) => !trip.departed && !trip.dispatch.pinned && rules.ms(trip.depart) < now + noticeHours * 3_600_000,
  );
  const told = grouped(published, keyOf);
  for (const [key, together] of grouped(leaving, ({ trip }) => keyOf(trip.dispatch))) {
    const own = told.get(key) ?? [];
    const isJoinedByPin = [...rules.orders.values()].some(
      (order) => order.kind !== 'rejected' && keyOf(order) === key && !own.some(({ id }) => id === order.dispatch),
    );
    if (
      total(together, ({ vehicles }) => vehicles) > total(own, ({ vehicles }) => vehicles) &&
      !(own.length && isJoinedByPin)
    )
      audit.fault(together[0].trip.name, `it sets out with less than ${noticeHours} h of notice`);
  }
}

/** `marginHours` is an aim and no rule, so the needs that are to be served in time but without it are only flagged. */
function margin({ rules, history, flags }: Audit, { served }: Reading): void {
  const { marginHours } = rules.scenario;
  if (!marginHours) return;
  const thin = served.filter(({ demand: id, at }) => {
    const [demand, period] = [rules.demands.get(id), rules.at(at)];
    if (
      !demand ||
      period < history.nextPeriod ||
      period > rules.due(demand) ||
      period <= rules.notBefore(demand.earliest)
    )
      return false;
    return Date.parse(at) > Date.parse(demand.due) - marginHours * 3_600_000;
  });
  if (!thin.length) return;
  const { demand, at } = thin.reduce((first, other) => (rules.at(other.at) < rules.at(first.at) ? other : first));
  const [{ node = '', item } = {}, count] = [rules.demands.get(demand), new Set(thin.map((one) => one.demand)).size];
  const first = `${item} for ${rules.names.place(node)} on ${rules.names.time(at)}`;
  const message = `${count > 1 ? `${count} needs are` : '1 need is'} served in time, but with less than the margin of ${marginHours} h: ${count > 1 ? 'first ' : ''}${first}`;
  flags.push({ kind: 'limit', rule: 'margin', node, demand, at, message });
}

/** `budget`. What has left or is pinned may break it, which is flagged; nothing else with a price may then set out. */
function budget({ rules, history, flags, faults }: Audit, { trips, chains, cost }: Reading): void {
  const { budget: most = Infinity, currency, nodes } = rules.scenario;
  if (!exceeds(cost - 1e-6, most)) return;
  const finishing = new Set(
    chains.flatMap((chain) => {
      let hasBegun = false;
      return chain.flatMap(({ trip, manifest, keptCargo }, turn) => {
        const goesOn =
          trip.fleet.movement === 'tour'
            ? trip.link.from !== trip.fleet.base
            : manifest.trip === chain[turn - 1]?.manifest.trip;
        hasBegun = trip.unstoppable || (hasBegun && (goesOn || keptCargo));
        return hasBegun ? trip : [];
      });
    }),
  );
  const chosen = trips.filter((trip) => !trip.unstoppable && !finishing.has(trip) && priceOf(trip) > 0);
  const isBound = history.nextPeriod > 0 || trips.some(({ unstoppable }) => unstoppable);
  // Any trip may bring a pin its cargo where vehicles are routed, and moving cargo may save more than it costs.
  const mayBeNeeded =
    nodes.some(({ holdingCostPerDay, activeCost }) => holdingCostPerDay || activeCost) ||
    (rules.scenario.fleets.some(({ movement }) => movement === 'tour' || movement === 'free') &&
      trips.some(({ departed, dispatch }) => !departed && dispatch.pinned));
  const [spent, allowed] = [cost, most].map(
    (amount) => `${amount.toLocaleString('en-US', { maximumFractionDigits: 2 })} ${currency}`,
  );
  const message = `the operation costs ${spent}, and its budget is ${allowed}`;
  if (!isBound || (chosen.length && !mayBeNeeded)) faults.push(message);
  else
    flags.push({
      kind: 'limit',
      rule: 'budget',
      at: rules.timeOf(0),
      message: `${message}: what has left or is pinned cannot be saved`,
    });
}
