import { type Archive, InputError } from '#domain';
import type { Recording } from '#whatif';

/** `read` gives the operation, with the plan of one version if it is asked for. */
export async function recordingOf(read: (version?: number) => Promise<Archive>): Promise<Recording> {
  const { scenario, events, versions, progress } = await read();
  return {
    ...{ scenario, events, progress },
    versions: versions.map((summary) => ({ ...summary, events: summary.events ?? [] })),
    async planAt(version) {
      const { plan } = await read(version);
      if (!plan) throw InputError.at('', `the operation has no version ${version}`);
      return plan;
    },
  };
}
