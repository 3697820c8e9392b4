import {
  FRONT_POINTS,
  InputError,
  knownMeasures,
  type Measure,
  MEASURES,
  measuresToTrade,
  type Scenario,
} from '#domain';
import { measuresOf } from '#optimize';
import { expectSmall, type FrontRequest, type PlanFront, type TradeOffs } from '#planning';
import { measuresIn, type TradeOffFlags } from './options.js';
import { amount, table } from './terminal.js';

export interface PlanTradeOffFlags extends TradeOffFlags {
  hold?: string;
}

export interface TradeOffRequest {
  payoff?: Measure[];
  front?: FrontRequest;
}

/** Undefined where the flags ask for none. */
export function requestOf(scenario: Scenario, flags: PlanTradeOffFlags): TradeOffRequest | undefined {
  const [inFront, inTable, held] = [
    measuresIn(flags.front),
    measuresIn(flags.payoff),
    measuresIn<undefined>(flags.hold),
  ];
  if (!inFront && !inTable) return undefined;
  const named = [...new Set(scenario.objective ? (measuresOf(scenario.objective) as Measure[]) : [])];
  const choice = { known: MEASURES, usual: named.length > 1 ? named : (['cost', 'lateness'] as const) };
  const between = inFront && (measuresToTrade(inFront, { ...choice, most: 2 }, '--front') as [Measure, Measure]);
  const payoff = inTable && measuresToTrade(inTable, choice, '--payoff');
  const hold = held && knownMeasures(held, MEASURES, '--hold');
  const traded = hold?.find((measure) => between?.includes(measure));
  if (traded) throw InputError.at('--hold', `${traded} is one of the two measures of the front`);
  expectSmall(scenario, between ? '--front' : '--payoff', between ? 'a front' : 'a payoff table');
  return { payoff, front: between && { between, hold, points: flags.points ?? FRONT_POINTS.usual } };
}

export function tradeOffLines({ payoff, front }: TradeOffs): string[] {
  return [...(payoff ? payoffLines(payoff) : []), ...(front ? frontLines(front) : [])];
}

function payoffLines({ rows, best, worst }: Required<TradeOffs>['payoff']): string[] {
  const names = Object.keys(best);
  const line = (title: string, measures: Record<string, number>) => [
    title,
    ...names.map((name) => amount(measures[name])),
  ];
  const body = rows.map(({ measure, proven, measures }) =>
    line(proven ? measure : `${measure} (not proven)`, measures),
  );
  return ['', 'Payoff table', ...table([['least', ...names], ...body, line('best', best), line('worst', worst)])];
}

function frontLines({ between, held, points }: PlanFront): string[] {
  const others = MEASURES.filter((name) => !between.includes(name) && points.some(({ measures }) => measures[name]));
  const names = [...between, ...others];
  const rows = points.map(({ measures, indicators, status }, index) => [
    String(index + 1),
    ...names.map((name) => amount(measures[name])),
    amount(indicators.vehicles),
    status,
  ]);
  const title = `Front of ${between.join(' against ')}${held.length ? `, with the least ${held.join(', then ')}` : ''}`;
  return ['', title, ...table([['point', ...names, 'trips', 'status'], ...rows])];
}
