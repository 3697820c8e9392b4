import { setImmediate } from 'node:timers/promises';
import {
  type ExperimentFile,
  experimentSchema,
  InputError,
  type LifelineEvent,
  parse,
  readScenario,
  ROAD_MODE,
  type Scenario,
  type Source,
} from '#domain';
import { expectPlannable } from '#planning';
import { priorityFactors } from './changes/apply.js';
import type { Experiment, History, Question } from './experiment.js';
import { withFixedEnd } from './fixed-end.js';
import { historyOfEvents, historyOfRecording, playBack, type Recording, withoutOrders } from './history.js';
import { ROAD_PARTS_NOTE } from './parts.js';
import { runsOf, sketchOf } from './runs.js';
import { changesIn, type Variant, variantsOf } from './settings.js';
import { withDisaster } from './stress/disaster.js';

/** Reads what an experiment refers to: from files on the command line, and from the database behind the API. */
export interface Sources {
  scenario(given: NonNullable<Source['scenario']>): Promise<Scenario>;
  events(given: NonNullable<Source['events']>, scenario: Scenario): Promise<LifelineEvent[]>;
  operation(id: string): Promise<Recording>;
  archive(path: string): Promise<Recording>;
}

export const MOST_RUNS = 50_000;
const DEFAULT_REPEATS = 3;
// A re-plan gets an effort of 1 for so many departures that the links and periods allow.
const DEPARTURES_PER_EFFORT = 12_000;
const [LEAST_EFFORT, MOST_EFFORT] = [0.1, 2];

/** Reads an experiment and all that it refers to, and finds every mistake that can be found without planning. */
export async function prepareExperiment(input: unknown, sources: Sources): Promise<Experiment> {
  const file = parse(experimentSchema, input);
  const variants = variantsOf(file);
  const question = questionOf(file);
  const notes = new Set<string>();
  const keys = [...new Set(variants.map(({ source }) => JSON.stringify(source)))];
  const histories: History[] = [];
  for (const key of keys) {
    const own = variants.filter(({ source }) => JSON.stringify(source) === key);
    histories.push(withoutOrders(withFixedEnd(await historyOf(own, file, sources)), (note) => notes.add(note)));
  }
  if (variants.some(({ changes }) => changes.priorities))
    notes.add('Changed priorities steer the plans. Lateness and unmet need are still weighed by the stated ones.');
  if (histories.some(({ scenario }) => ['max-min', 'additive'].includes(scenario.objective?.method ?? '')))
    notes.add('The score is the satisfaction that is lacking. It compares only where each goal has best and worst.');
  if (new Set(histories.map(({ scenario }) => scenario.currency)).size > 1)
    throw InputError.at('', 'the scenarios have different currencies, so their costs cannot be compared');
  const [{ scenario }] = histories;
  if (scenario.roads && question.kind === 'weak-points' && question.of.includes('roads')) notes.add(ROAD_PARTS_NOTE);
  if (scenario.roads && question.kind !== 'compare' && question.kind !== 'sweep')
    notes.add(`Roads ${scenario.roads.credit}.`);
  // Where there are real roads, a disaster strikes those, and not the links that were made over them.
  if (scenario.roads && question.kind === 'stress')
    question.outages = question.outages.map((outage) => ({
      of: (outage.mode ?? ROAD_MODE) === ROAD_MODE ? 'roads' : 'links',
      ...outage,
    }));
  const experiment = {
    name: file.name ?? scenario.name ?? scenario.id,
    question,
    histories,
    axes: file.grid?.map(({ name }) => name) ?? [],
    alternatives: variants.map(({ name, labels, source, policy, changes }) => {
      return { name, labels, history: keys.indexOf(JSON.stringify(source)), policy, changes };
    }),
    effort: file.effort ?? Math.max(...histories.map((history) => effortFor(history.scenario))),
    seed: file.seed,
    repeats: file.repeats ?? (file.grid || (file.stress && variants.length < 2) ? 1 : DEFAULT_REPEATS),
    recoveredAt: file.recoveredAt,
    outcomes: file.outcomes ?? false,
    notes: [...notes],
  };
  for (const [index, variant] of variants.entries()) {
    check(experiment, variant, index);
    // A large grid must not hold up a service's other work.
    await setImmediate();
  }
  const drawn = question.kind === 'stress' ? question.draws * variants.length : 0;
  const runs = drawn > MOST_RUNS ? drawn : runsOf(experiment).length;
  if (runs > MOST_RUNS) throw InputError.at('', `would take ${runs} runs, and the most is ${MOST_RUNS}`);
  if (question.kind === 'weak-points' && runs === experiment.repeats)
    throw InputError.at('weakPoints.of', `the scenario has no ${question.of.join(' or ')}`);
  return experiment;
}

function questionOf({ stress, weakPoints, grid, outcomes }: ExperimentFile): Question {
  if (outcomes && (stress ?? weakPoints)) throw InputError.at('outcomes', 'has no use with stress or weakPoints');
  if (stress) return { kind: 'stress', ...stress };
  return weakPoints ? { kind: 'weak-points', ...weakPoints } : { kind: grid ? 'sweep' : 'compare' };
}

async function historyOf(variants: Variant[], { fork }: ExperimentFile, sources: Sources): Promise<History> {
  const [{ source, layers }] = variants;
  const { scenario, events, operation, archive } = source;
  const { field = '' } =
    layers.findLast(({ setting }) => setting.scenario ?? setting.operation ?? setting.archive) ?? {};
  const read = <Content>(name: string, content: Promise<Content>) =>
    content.catch((error: unknown) => {
      throw error instanceof InputError ? error.within([field, name].filter(Boolean).join('.')) : error;
    });
  if ([scenario, operation, archive].filter(Boolean).length !== 1)
    throw InputError.at(field, 'needs exactly one of scenario, operation and archive');
  const isRecorded = variants.some(({ policy }) => policy === 'recorded');
  if (scenario) {
    if (isRecorded) throw InputError.at('policy', 'only a stored operation can be played back as recorded');
    const stated = await read('scenario', sources.scenario(scenario));
    return historyOfEvents(stated, events ? await read('events', sources.events(events, stated)) : [], fork);
  }
  if (events) throw InputError.at('events', 'a stored operation has its own; to add some, use addEvents');
  const recording = await (operation
    ? read('operation', sources.operation(operation))
    : read('archive', sources.archive(archive ?? '')));
  const history = await historyOfRecording(recording, fork);
  return isRecorded ? { ...history, recorded: await read('policy', playBack(recording)) } : history;
}

function effortFor({ links, time }: Scenario): number {
  const departures = links.length * Math.min(time.periods, 2 * (time.window ?? Infinity));
  return Math.min(MOST_EFFORT, Math.max(LEAST_EFFORT, Math.round((10 * departures) / DEPARTURES_PER_EFFORT) / 10));
}

function check(experiment: Experiment, variant: Variant, index: number): void {
  const { question, seed } = experiment;
  const own = variant.layers[variant.layers.length - 1];
  if (variant.policy === 'recorded') {
    if (question.kind === 'stress' || question.kind === 'weak-points' || Object.keys(changesIn(own.setting)).length)
      throw InputError.at(own.field, 'what was recorded cannot be changed or stressed; choose another policy');
    return;
  }
  if (variant.policy === 'warned' && !(question.kind === 'stress' && question.outages.length))
    throw InputError.at(own.field, 'the policy "warned" needs a stress test with outages, whose chances it is told');
  try {
    const situation = sketchOf(experiment, index);
    priorityFactors(situation, variant.changes);
    expectPlannable(readScenario(situation.scenario));
    if (question.kind === 'stress') withDisaster(situation, question, seed, 0);
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.issues.map((issue) => placed(issue, variant))) : error;
  }
}

/** An alternative's lists of changes are joined from several places in the file; this finds the row again. */
function placed({ field, message }: InputError['issues'][number], { name, layers }: Variant) {
  const [, list = field, position = '0', rest = ''] = /^(\w+)\[(\d+)\](.*)$/s.exec(field) ?? [];
  let row = Number(position);
  for (const layer of layers) {
    const rows = (changesIn(layer.setting) as Record<string, unknown>)[list];
    if (!Array.isArray(rows)) continue;
    if (row < rows.length) return { field: `${layer.field && `${layer.field}.`}${list}[${row}]${rest}`, message };
    row -= rows.length;
  }
  return { field, message: `${message} (in the alternative ${JSON.stringify(name)})` };
}
