import { useEffect, useState } from 'react';
import { VERSIONS_A_PAGE } from '../../api/extent.js';
import { useExtend } from '../../api/live.js';
import { versionTitle } from '../../model/news.js';
import { changesIn, isRoutine, versionsOf } from '../../model/versions.js';
import { when } from '../../model/times.js';
import { figure, isNil, signed } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { useFirst } from '../../ui/table.js';
import { VersionDetail } from './version-detail.js';

export function VersionsPage({ params }: { params: URLSearchParams }) {
  const snapshot = useSnapshot();
  const { id, revisions, scenario, plan, provisional, history } = snapshot;
  const [withRoutine, setWithRoutine] = useState(false);
  const listed = revisions.filter((entry) => withRoutine || !isRoutine(entry)).toReversed();
  const [shown, more] = useFirst(listed, 30);
  const asked = Number(params.get('version'));
  const chosen =
    revisions.find(({ version, last }) => version <= asked && asked <= last) ??
    listed.at(0) ??
    revisions[revisions.length - 1];
  const { mutate: extend, isPending } = useExtend(id);
  const older = history[0].version - 1;
  const missing = asked >= 1 && asked <= older ? plan.version - asked + VERSIONS_A_PAGE : 0;
  useEffect(() => {
    if (missing) extend({ versions: missing });
  }, [missing, extend]);
  return (
    <div className="columns side-first">
      <section className="card">
        <h2>Versions, newest first</h2>
        <label className="muted">
          <input type="checkbox" checked={withRoutine} onChange={({ target }) => setWithRoutine(target.checked)} /> Also
          those in which only time passed
        </label>
        <ol className="versions">
          {shown.map((entry) => (
            <li key={entry.version}>
              <a href={hrefOf(id, 'versions', { version: String(entry.version) })} aria-current={entry === chosen}>
                <span className="tag plain">{versionsOf(entry)}</span>
                <span>
                  <b>{versionTitle(entry, snapshot)}</b>
                  <small>
                    {when(entry.at)} · {entry.last > entry.version ? 'repaired, then planned again' : changesIn(entry)}
                    {entry.version > 1 &&
                      !(provisional && entry.last === plan.version) &&
                      !isNil(entry.change.cost) &&
                      ` · ${signed(entry.change.cost)} ${scenario.currency}`}
                  </small>
                </span>
              </a>
            </li>
          ))}
        </ol>
        {more ||
          (older > 0 && (
            <button
              className="more"
              disabled={isPending}
              onClick={() => extend({ versions: history.length + VERSIONS_A_PAGE })}
            >
              Load older versions ({figure(older)} left)
            </button>
          ))}
      </section>
      <VersionDetail key={chosen.version} entry={chosen} />
    </div>
  );
}
