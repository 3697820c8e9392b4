import type { Changes, LifelineEvent, Outcome, Policy, Scenario, Stress, WeakPoints } from '#domain';
import type { Progress, HeardEvent } from '#operation';

// An experiment is plain data, because it is stored and crosses to other processes.

/** An operation at some moment, with the news that is still to come. */
export interface Situation {
  scenario: Scenario;
  /** What has been heard, and what has been done. Before the first plan there is no progress. */
  news: LifelineEvent[];
  progress?: Progress;
  /** The events to come. Stored jobs have them under this name. */
  tidings: HeardEvent[];
}

export interface History extends Situation {
  /** When the runs part ways, in epoch milliseconds. Up to then, all of them re-plan alike. */
  forkAt?: number;
  /** What a stored operation really did. */
  recorded?: { outcome: Outcome; scenario: Scenario };
}

export interface Alternative {
  name: string;
  /** Its value on each axis of a grid. */
  labels: string[];
  history: number;
  /** `warned` is `replan` with the chances of a stress test's outages stated as threats. */
  policy: Policy | 'recorded' | 'warned';
  changes: Changes;
}

export type Question =
  { kind: 'compare' } | { kind: 'sweep' } | ({ kind: 'stress' } & Stress) | ({ kind: 'weak-points' } & WeakPoints);

export interface Experiment {
  name: string;
  question: Question;
  histories: History[];
  axes: string[];
  alternatives: Alternative[];
  /** Of one re-plan. */
  effort: number;
  seed: number;
  repeats: number;
  recoveredAt: number;
  outcomes: boolean;
  notes: string[];
}
