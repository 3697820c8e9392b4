import {
  type Conditions,
  type Dispatch,
  type Flag,
  type GoalRange,
  initialConditions,
  type LinkTerms,
  type Scenario,
  type Schedule,
  type Service,
} from '#domain';

/** The ends of the goals, where a payoff table has supplied some. */
export interface Ranges {
  goals: GoalRange[];
  proven: boolean;
  /** A digest of the scenario that the table was made for. */
  basis?: string;
}

/** Items that were handed out, with where and what they were: their demand may be restated later. */
export type Handout = Service & { node: string; item: string };

export interface Outlook {
  dispatches: Pick<Dispatch, 'link' | 'fleet' | 'depart' | 'container' | 'load'>[];
  deliveries: Schedule['deliveries'];
}

/** What is left to plan. It is plain data, because it crosses to a worker thread. */
export interface Problem {
  conditions: Conditions;
  /** The first period whose start has not passed. */
  firstPeriod: number;
  /** The operation's time in epoch milliseconds, where one is running. */
  now?: number;
  /** The period after the window. The plan is made to the end, and holds the cargo that is delivered before this. */
  endPeriod: number;
  /** What happened before `firstPeriod` and is not settled, and the terms that each of its dispatches left on. */
  past: Schedule;
  terms: ReadonlyMap<string, LinkTerms>;
  /** All that was handed out. `past.served` has only the part that the demands still ask for. */
  handedOut?: Handout[];
  /** What was planned from `firstPeriod` on, before the news. */
  previous: Pick<Schedule, 'dispatches' | 'deliveries'>;
  /** What the previous plan foresaw beyond its window. It is where the search starts, and nobody was told of it. */
  outlook?: Outlook;
  /** How many dispatch ids have been given out. */
  issuedIds: number;
  /** What the checker cannot tell: why pins were not followed, and which orders and reports had no effect. */
  notes?: Flag[];
  /** The ends of the goals under which the previous plan was made. */
  ranges?: Ranges;
  /** Why the solver has given up some pins, by dispatch id. */
  brokenPins?: ReadonlyMap<string, string>;
  /** Whether each unit must keep to the mode that it first left by. Pins cannot be combined with it. */
  singleMode?: boolean;
}

export function wholeHorizon(scenario: Scenario): Problem {
  return {
    conditions: initialConditions(scenario),
    firstPeriod: 0,
    endPeriod: scenario.time.periods,
    past: { dispatches: [], deliveries: [], served: [] },
    terms: new Map(),
    previous: { dispatches: [], deliveries: [] },
    issuedIds: 0,
  };
}

/** Two dispatches with the same key are one dispatch in two versions. */
export function departureKey({
  link,
  fleet,
  depart,
  container,
}: Pick<Dispatch, 'link' | 'fleet' | 'depart' | 'container'>): string {
  return JSON.stringify([link, fleet, depart, container]);
}
