import { type Scenario, unitsOf } from '../scenario.js';
import type { Study } from '../study/study.js';
import { InputError } from './input-error.js';

export const MOST_ROWS = 200_000;
// Planning takes about 1 GB of memory for two million.
const MOST_DEPARTURES = 3_000_000;
const MOST_BALANCES = 30_000_000;
const MOST_FLOWS = 30_000_000;

export const inFigures = (number: number) => number.toLocaleString('en');

/** Looks at a document's tables before any of their rows is read. */
export function refuseLongTables(document: unknown): void {
  if (typeof document !== 'object' || !document || Array.isArray(document)) return;
  for (const [table, rows] of Object.entries(document))
    if (Array.isArray(rows) && rows.length > MOST_ROWS)
      throw InputError.at(table, `has ${inFigures(rows.length)} rows; the most is ${inFigures(MOST_ROWS)}`);
}

/** A small file can ask for a huge network. `periods` is how many are planned at once. */
export function refuseLargeScenario(scenario: Scenario, periods: number): void {
  const { time, nodes, fleets } = scenario;
  const refuseAbove = (most: number, perPeriod: number, what: string) => {
    if (perPeriod * periods <= most) return;
    const fitting = Math.floor(most / perPeriod);
    throw InputError.at(
      periods < time.periods ? 'time.window' : 'time.periods',
      `${periods} periods make ${inFigures(perPeriod * periods)} ${what}; the most is ${inFigures(most)}. ` +
        (fitting ? `Plan at most ${fitting} at once: make them longer, or replay with a window` : 'Split the network'),
    );
  };
  refuseAbove(MOST_DEPARTURES, departuresPerPeriod(scenario), 'possible departures');
  refuseAbove(MOST_BALANCES, nodes.length * unitsOf(scenario).length + fleets.length, 'balances of stock and fleets');
}

/** Each link counts once for each fleet that can use it, with each type of container that the fleet carries. */
export function departuresPerPeriod({ vehicleTypes, fleets, links }: Scenario): number {
  const types = new Map(vehicleTypes.map(({ id, mode, carries = {} }) => [id, [mode, Object.keys(carries)] as const]));
  const crews = new Map<string, number>();
  for (const { base, vehicleType } of fleets) {
    const [mode, containers] = types.get(vehicleType) ?? [];
    const key = `${base}\0${mode}`;
    crews.set(key, (crews.get(key) ?? 0) + (containers?.length || 1));
  }
  return links.reduce((sum, { from, mode }) => sum + (crews.get(`${from}\0${mode}`) ?? 0), 0);
}

export function refuseLargeStudy({ links, items, stages, demands }: Study): void {
  const streams = items.length * (stages?.length ?? 1) + demands.filter(({ origin }) => origin !== undefined).length;
  if (links.length * streams > MOST_FLOWS)
    throw InputError.at(
      'links',
      `${inFigures(links.length)} links for ${inFigures(streams)} kinds of cargo make ` +
        `${inFigures(links.length * streams)} possible flows; the most is ${inFigures(MOST_FLOWS)}`,
    );
}
