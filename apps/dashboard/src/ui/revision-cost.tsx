import { useDiff } from '../api/queries.js';
import { changesIn, type Revision } from '../model/versions.js';
import { useSnapshot } from '../shell/context.js';
import { Effects } from './effects.js';

/** Whether a revision is so far only a quick repair. */
export function useIsProvisional({ last }: Revision): boolean {
  const { plan, provisional } = useSnapshot();
  return provisional && last === plan.version;
}

/** What a revision has cost, once that is known. */
export function RevisionCost({ revision }: { revision: Revision }) {
  if (useIsProvisional(revision)) return <span className="tag plain">Quick repair; its cost is not known yet</span>;
  return <Effects change={revision.change} />;
}

/** How many trips or dispatches a revision changed. What a repair cancels and the search puts back is no change. */
export function ChangedDispatches({ revision }: { revision: Revision }) {
  return revision.last > revision.version ? <NetChanges revision={revision} /> : changesIn(revision);
}

function NetChanges({ revision }: { revision: Revision }) {
  const { id, hasTours } = useSnapshot();
  const { data } = useDiff(id, revision);
  if (!data) return hasTours ? 'Trips' : 'Dispatches';
  return changesIn({ ...data, changed: data.added.length + data.changed.length + data.cancelled.length });
}
