import type { Conditions } from '../conditions.js';
import type { GoalRange, Measures } from '../objective.js';
import type { Dispatch, Flag, Indicators, Schedule } from '../plan.js';
import { Audit, grouped, type History, slotsOf, total, volumeOf, weightOf } from './audit.js';
import { checkStorage, checkThroughput, priceHub } from './hubs.js';
import { checkLimits } from './limits.js';
import { checkLoading } from './loading.js';
import { flagMissingFigures } from './missing-figures.js';
import { checkOrders, flagEstimates } from './orders.js';
import { checkReceipts } from './receipts.js';
import { reportOn } from './report-on.js';
import { Rulebook } from './rulebook.js';
import { type Score, scoreOf, tidy } from './score.js';
import { checkDeliveries, checkService } from './service.js';
import { checkStock, type Holding, type Opening, type StockRecord } from './stock.js';
import { chainsOf, checkOpenHours, netLoads } from './stops.js';
import { checkChain, checkRoutedFleets } from './tours.js';
import { addTotals, flagsWithout, type Totals } from './totals.js';
import { checkTrips, type Trip } from './trips.js';
import { checkFleets } from './vehicles.js';

export interface Verdict extends Score {
  /** The rules that the plan breaks; none in a valid plan. */
  faults: string[];
  flags: Flag[];
  measures: Measures;
  indicators: Indicators;
}

type Checked = Schedule & { goals?: readonly GoalRange[] };

/** Checks and prices a plan. It runs no solver and shares no code with one. */
export function checkPlan(conditions: Conditions, schedule: Checked, history: History = { nextPeriod: 0 }): Verdict {
  const { opening } = conditions;
  const { audit, totals, costPerPeriod, reading } = auditPlan(conditions, schedule, history);
  const { sums, shares } = addTotals(totals, opening?.totals);
  const { cost, lateness, unmet, co2Kg, vehicles, containers, unitsStored } = sums;
  const measures = { cost: tidy(cost), lateness: tidy(lateness), unmet: tidy(unmet), co2Kg: tidy(co2Kg) };
  checkLimits(audit, { ...reading, cost });
  const score = scoreOf(audit, measures, conditions.scenario.objective, schedule.goals);
  const shareOf = (part: 'onTime' | 'met') => Object.fromEntries(shares.map((own) => [own.node, own[part] / own.need]));
  return {
    faults: audit.faults,
    flags: opening ? flagsWithout(audit.flags, opening.voidFlags) : audit.flags,
    measures,
    ...score,
    indicators: {
      vehicles,
      containers,
      fillRate: sums.loadedVehicles ? tidy(sums.fullVehicles / sums.loadedVehicles) : null,
      unitsStored,
      modeChangeShare: sums.transfers ? tidy(sums.modeChanges / sums.transfers) : null,
      costPerPeriod: costPerPeriod.map(tidy),
      onTimeShare: shareOf('onTime'),
      metShare: shareOf('met'),
    },
  };
}

/** What a plan adds to its opening balance, and the stock just after the period start `balanceAt`. */
export function auditPlan(conditions: Conditions, schedule: Checked, history: History, balanceAt?: number) {
  const audit = new Audit(new Rulebook(conditions), history, conditions.opening);
  const trips = checkTrips(audit, schedule.dispatches);
  for (const trip of trips)
    if (!(trip.reported && reportOn(conditions.reports, trip.dispatch)?.load)) checkLoading(audit, trip);
  checkOrders(audit, trips);
  const chains = chainsOf(audit, trips);
  for (const chain of chains) {
    netLoads(audit, chain);
    checkChain(audit, chain);
  }
  checkReceipts(audit, trips);
  for (const trip of trips) checkOpenHours(audit, trip);
  checkRoutedFleets(audit, chains);
  checkFleets(
    audit,
    trips.filter(({ routed }) => !routed),
  );

  const openings = checkDeliveries(audit, schedule.deliveries);
  const stock = checkNodes(audit, trips, openings, balanceAt);
  const opened = { openings, excessLosses: new Map(stock.flatMap((record) => record.excessLosses)) };
  const { lateness, unmet, shares } = checkService(audit, opened, schedule.served);
  flagEstimates(audit, trips);
  flagMissingFigures(audit, trips);

  const co2Kg = total(
    trips,
    ({ dispatch, link, terms, vehicleType }) =>
      loadedVehicles(dispatch) * (terms.km ?? link.km ?? 0) * (vehicleType.co2KgPerKm ?? 0),
  );
  const first = conditions.opening?.period ?? 0;
  const costPerPeriod = audit.costPerPeriod.slice(first);
  const stored = ({ from, until, units }: Holding) => units * Math.max(0, until - Math.max(from, first));
  const sums = {
    cost: total(costPerPeriod, (amount) => amount),
    lateness,
    unmet,
    co2Kg,
    vehicles: total(trips, ({ dispatch }) => dispatch.vehicles),
    containers: total(trips, ({ dispatch }) => dispatch.containers ?? 0),
    ...fillOf(audit.rules, trips),
    unitsStored: total(stock, ({ held }) => total(held, stored)),
    transfers: total(stock, (record) => record.transfers),
    modeChanges: total(stock, (record) => record.modeChanges),
  };
  const totals: Totals = { sums, shares };
  return {
    audit,
    reading: { trips, chains, served: schedule.served },
    totals,
    costPerPeriod,
    balances: stock.flatMap((record) => record.balances),
  };
}

function checkNodes(audit: Audit, trips: Trip[], openings: Opening[], balanceAt?: number): StockRecord[] {
  const { scenario, stockChanges } = audit.rules;
  const arrivals = grouped(
    trips.filter((trip) => trip.arrive < Infinity),
    (trip) => trip.destination,
  );
  const departures = grouped(trips, (trip) => trip.link.from);
  const opened = grouped(openings, (opening) => opening.node);
  const supplies = grouped(
    scenario.supplies.map((supply, row) => ({ ...supply, row })),
    (supply) => supply.node,
  );
  const changes = grouped(stockChanges, (change) => change.node);
  const carried = grouped(audit.opening?.stock ?? [], (balance) => balance.node);
  return scenario.nodes.map((node) => {
    const traffic = {
      node,
      arrivals: arrivals.get(node.id) ?? [],
      departures: departures.get(node.id) ?? [],
      openings: opened.get(node.id) ?? [],
      supplies: supplies.get(node.id) ?? [],
      changes: changes.get(node.id) ?? [],
      carried: carried.get(node.id) ?? [],
    };
    const record = checkStock(audit, traffic, balanceAt);
    checkStorage(audit, traffic, record.held);
    checkThroughput(audit, traffic);
    priceHub(audit, traffic, record.held);
    return record;
  });
}

function loadedVehicles({ vehicles, manifests = [] }: Dispatch): number {
  return vehicles - manifests.filter(({ load }) => !Object.keys(load).length).length;
}

/** The loaded vehicles, and the sum of how full they are: by slots, weight or volume, whichever is fullest. */
function fillOf(rules: Rulebook, trips: Trip[]): { loadedVehicles: number; fullVehicles: number } {
  const limited = trips.filter(({ vehicleType }) => vehicleType.carries ?? vehicleType.maxKg ?? vehicleType.maxM3);
  const fullVehicles = total(limited, ({ dispatch, vehicleType, cargo }) => {
    const share = ({ maxKg = Infinity, maxM3 = Infinity }) =>
      Math.max(weightOf(cargo) / maxKg, volumeOf(cargo) / maxM3);
    const container = rules.containers.get(dispatch.container ?? '');
    const perVehicle = container && vehicleType.carries?.[container.id];
    if (!container || !perVehicle) return share(vehicleType);
    const fullContainers = Math.max(slotsOf(cargo) / container.slots, share(container));
    return Math.max(share(vehicleType), fullContainers / perVehicle);
  });
  return { loadedVehicles: total(limited, ({ dispatch }) => loadedVehicles(dispatch)), fullVehicles };
}
