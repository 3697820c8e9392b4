import { InputError } from '#domain';
import { inlineSources } from '#jobs';
import { findingsOf, prepareExperiment, Runner, runsOf } from '#whatif';
import { readCase, readCaseEvents } from './valley.js';

/** The head of an experiment on one of the drills. */
export const onDrill = (name) => ({
  format: 1,
  scenario: readCase(`drills/${name}/scenario.json`),
  events: readCaseEvents(`drills/${name}/events.jsonl`),
});

const noStore = () => Promise.reject(InputError.at('', 'is not stored'));

export const prepared = (file) => prepareExperiment(file, { ...inlineSources, operation: noStore, archive: noStore });

/** Makes every run in this process. `order` may rearrange their numbers. */
export async function answer(file, order = (indexes) => indexes) {
  const experiment = await prepared(file);
  const [runner, results] = [new Runner(experiment), [] as never[]];
  for (const index of order(runsOf(experiment).map((_, each) => each)))
    results[index] = (await runner.run(index)) as never;
  return JSON.parse(JSON.stringify(findingsOf(experiment, results)));
}

/** Cost, lateness and unmet need by alternative. */
export const totalsOf = ({ alternatives }) =>
  Object.fromEntries(alternatives.map(({ name, figures }) => [name, [figures.cost, figures.lateness, figures.unmet]]));
