import { formatTime, HOUR_MS, type Outcome, type Plan, type WeakPoints } from '#domain';
import { VersionLog, planOf, runUnder } from '#operation';
import { withChanges } from './changes/apply.js';
import type { Experiment, Situation } from './experiment.js';
import { type Figures, figuresOf } from './figures.js';
import { atFork, type Opening, openingOf, sketchAtFork } from './opening.js';
import { candidatesOf, type Part } from './parts.js';
import { invented, nowIn, operationOf } from './situation.js';
import { withDisaster } from './stress/disaster.js';

/** One replay. It follows from the experiment alone, and gives the same result wherever and whenever it is made. */
export interface Run {
  alternative: number;
  /** Counts the solver's seeds. */
  repeat: number;
  draw?: number;
  lost?: Part;
}

export interface RunResult {
  figures: Figures;
  /** Whether the lost part carried nothing anyway. */
  unused?: boolean;
  outcome?: Outcome;
}

const upTo = (length: number) => Array.from({ length }, (_, index) => index);

export function runsOf(experiment: Experiment): Run[] {
  const { question, alternatives, repeats } = experiment;
  const plain = alternatives.flatMap(({ policy }, alternative) =>
    upTo(policy === 'recorded' ? 1 : repeats).map((repeat) => ({ alternative, repeat })),
  );
  if (question.kind === 'stress') {
    const drawn = upTo(question.draws).flatMap((draw) =>
      alternatives.map((_, alternative) => ({ alternative, repeat: 0, draw })),
    );
    // The draws share one first plan, so they cannot show what another seed would have made of it.
    // A run with no disaster also shows what being warned costs when nothing closes.
    return repeats > 1 || alternatives.some(({ policy }) => policy === 'warned') ? [...drawn, ...plain] : drawn;
  }
  if (question.kind !== 'weak-points') return plain;
  const parts = candidatesOf(sketchOf(experiment, 0), question);
  return [...plain, ...parts.map((lost) => ({ alternative: 0, repeat: 0, lost }))];
}

/** An alternative's situation as far as it takes no planning, which is enough to check names and to draw a map. */
export function sketchOf({ histories, alternatives }: Experiment, alternative: number): Situation {
  const { history, changes } = alternatives[alternative];
  return withChanges(sketchAtFork(histories[history]), changes);
}

/** Makes the runs of one experiment, and keeps what they have in common. */
export class Runner {
  private readonly runs: Run[];
  private readonly forks = new Map<number, Promise<Situation>>();
  private readonly openings = new Map<number, Promise<Opening>>();
  private undisturbed?: Promise<{ figures: Figures; outcome: Outcome }>;

  constructor(private readonly experiment: Experiment) {
    this.runs = runsOf(experiment);
  }

  async run(index: number): Promise<RunResult> {
    const { question, outcomes } = this.experiment;
    const run = this.runs[index];
    if (question.kind === 'weak-points' && !run.repeat) {
      const { figures, outcome } = await (this.undisturbed ??= this.replay({ alternative: 0, repeat: 0 }));
      if (!run.lost) return { figures };
      if (!uses(outcome, run.lost)) return { figures, unused: true };
    }
    const { figures, outcome } = await this.replay(run);
    return { figures, ...(outcomes && !run.repeat && { outcome }) };
  }

  private async replay(run: Run): Promise<{ figures: Figures; outcome: Outcome }> {
    const { experiment } = this;
    const { question, histories, effort, seed, recoveredAt } = experiment;
    const alternative = experiment.alternatives[run.alternative];
    const policy = alternative.policy === 'warned' ? 'replan' : alternative.policy;
    if (policy === 'recorded') {
      const { recorded } = histories[alternative.history];
      if (!recorded) throw new Error('the experiment lacks its recording');
      return { figures: figuresOf(recorded.scenario, recorded.outcome, recoveredAt), outcome: recorded.outcome };
    }
    const isShared = !run.repeat && policy !== 'hindsight';
    const fork = this.forks.get(alternative.history) ?? atFork(histories[alternative.history], experiment);
    this.forks.set(alternative.history, fork);
    const warnings = alternative.policy === 'warned' && question.kind === 'stress' ? question : undefined;
    const opening =
      (isShared && this.openings.get(run.alternative)) ||
      openingOf(await fork, { ...alternative, policy }, { effort, seed: seed + run.repeat }, warnings);
    if (isShared && question.kind !== 'sweep') this.openings.set(run.alternative, opening);
    const { situation: opened, plannerSetup } = await opening;
    let situation = opened;
    if (question.kind === 'stress' && run.draw !== undefined)
      situation = withDisaster(opened, question, seed, run.draw);
    if (question.kind === 'weak-points' && run.lost) situation = withLoss(opened, question, run.lost);
    const [start, versionLog] = [operationOf(situation), new VersionLog()];
    if (policy !== 'hindsight')
      versionLog.note({ ...start, progress: { ...start.progress, future: NOTHING } }, start, []);
    const ended = await runUnder(policy, start, situation.tidings, plannerSetup, versionLog);
    const plan: Plan = { ...planOf(ended), status: 'feasible', bound: null, seconds: 0 };
    const versions = versionLog.versions.map((version) => ({ ...version, seconds: 0 }));
    return { figures: figuresOf(ended.conditions.scenario, plan, recoveredAt), outcome: { ...plan, versions } };
  }
}

const NOTHING = { dispatches: [], deliveries: [], served: [] };

function uses({ dispatches }: Plan, { links }: Part): boolean {
  const ids = new Set(links.map(({ id }) => id));
  return dispatches.some(({ link }) => ids.has(link));
}

function withLoss(situation: Situation, { afterHours, repairHours }: WeakPoints, { id, selector }: Part): Situation {
  const from = nowIn(situation) + Math.round(afterHours * HOUR_MS);
  const until = repairHours === undefined ? undefined : formatTime(from + Math.round(repairHours * HOUR_MS));
  const loss = invented(situation, `loss of ${id}`, from, 'lifeline.route.closed', { ...selector, until });
  return { ...situation, tidings: [...situation.tidings, loss] };
}
