import { useState } from 'react';
import { versionTitle } from '../../model/news.js';
import { isRoutine } from '../../model/versions.js';
import { when } from '../../model/times.js';
import { counted, isNil, signed } from '../../model/words.js';
import { usePicture } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { useFirst } from '../../ui/table.js';
import { VersionDetail } from './version-detail.js';

export function VersionsPage({ params }: { params: URLSearchParams }) {
  const picture = usePicture();
  const { id, history, scenario } = picture;
  const [withRoutine, setWithRoutine] = useState(false);
  const listed = history.filter((entry) => withRoutine || !isRoutine(entry)).toReversed();
  const [shown, more] = useFirst(listed, 30);
  const chosen = history.find(({ version }) => String(version) === params.get('version')) ?? listed[0];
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
                <span className="tag plain">{entry.version}</span>
                <span>
                  <b>{versionTitle(entry, picture)}</b>
                  <small>
                    {when(entry.at)} · {counted(entry.changed, 'dispatch', 'dispatches')}
                    {entry.version > 1 &&
                      !isNil(entry.change.cost) &&
                      ` · ${signed(entry.change.cost)} ${scenario.currency}`}
                  </small>
                </span>
              </a>
            </li>
          ))}
        </ol>
        {more}
      </section>
      <VersionDetail key={chosen.version} entry={chosen} />
    </div>
  );
}
