import { experimentSchema, InputError } from '#domain';
import { looseTimes } from '#formats';
import { type Experiment, prepareExperiment, type Sources } from '#whatif';

const sourceSchema = experimentSchema.pick({ scenario: true, operation: true, archive: true }).strip();

/** Prepares an experiment whose times may lack an offset, as a scenario's may. Those are on its scenario's clocks. */
export async function readExperiment(input: unknown, sources: Sources, timeZone?: string): Promise<Experiment> {
  const { withExperimentOffsets } = await looseTimes();
  let completed: unknown;
  try {
    completed = withExperimentOffsets(input, undefined);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    completed = withExperimentOffsets(input, (await zoneOf(input, sources)) ?? timeZone);
  }
  return prepareExperiment(completed, sources);
}

async function zoneOf(input: unknown, sources: Sources): Promise<string | undefined> {
  const { scenario, operation, archive } = sourceSchema.safeParse(input).data ?? {};
  if (scenario) return (await sources.scenario(scenario)).timeZone;
  const recording = operation
    ? await sources.operation(operation)
    : archive
      ? await sources.archive(archive)
      : undefined;
  return recording?.scenario.timeZone;
}
