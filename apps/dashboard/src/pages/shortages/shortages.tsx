import type { Shortage } from '#domain';
import { useShortages } from '../../api/queries.js';
import { usePicture } from '../../shell/context.js';
import { Waiting } from '../../ui/notice.js';
import { ShortageList } from './shortage-list.js';

/** Some of the plan's shortages. Those of an earlier version stay on show, marked as such, until the new ones come. */
export function Shortages({ choose, brief }: { choose: (all: Shortage[]) => Shortage[]; brief?: boolean }) {
  const { id, plan } = usePicture();
  const { data, error } = useShortages(id, plan.version);
  if (!data) return <Waiting error={error}>Finding the reasons…</Waiting>;
  const shortages = choose(data.shortages);
  const none = data.shortages.length ? 'No shortage to show here.' : 'Every need is met on time.';
  return (
    <>
      {shortages.length ? <ShortageList shortages={shortages} brief={brief} /> : <p className="muted">{none}</p>}
      {data.version < plan.version && <Waiting>These are version {data.version}'s. Updating…</Waiting>}
    </>
  );
}
