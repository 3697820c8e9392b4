import { headline, versionTitle } from '../../model/news.js';
import { newsOf, type Revision, versionsOf } from '../../model/versions.js';
import { when } from '../../model/times.js';
import { figure, signed } from '../../model/words.js';
import { useSnapshot } from '../../shell/context.js';
import { Notice } from '../../ui/notice.js';
import { useFirst } from '../../ui/table.js';
import { useIsProvisional } from '../../ui/revision-cost.js';
import { ChangeTable } from './change-table.js';

export function VersionDetail({ entry }: { entry: Revision }) {
  const snapshot = useSnapshot();
  const { version, last, measures, change } = entry;
  const isProvisional = useIsProvisional(entry);
  const [news, more] = useFirst(newsOf(entry), 10);
  const figures = [
    [`Cost in ${snapshot.scenario.currency}`, 'cost'],
    ['Lateness', 'lateness'],
    ['Unmet need', 'unmet'],
    ['CO₂ in kg', 'co2Kg'],
  ] as const;
  return (
    <section className="card detail" aria-label={`Version ${version}`}>
      <h2>
        Version {versionsOf(entry)} <span className="muted">at {when(entry.at)}</span>
      </h2>
      {!news.length && <p className="lead">{versionTitle(entry, snapshot)}</p>}
      {news.map((cause, index) => (
        <p key={index}>
          <span className="lead">{headline(cause, snapshot)}</span>
          <small>
            Reported by {cause.author}, {when(cause.time)}
          </small>
        </p>
      ))}
      {more}
      {isProvisional && (
        <Notice tone="info">
          This is only a quick repair. What the news costs is known once the search has followed.
        </Notice>
      )}
      {last > version && (
        <p className="muted">
          A quick repair and the search that followed it, taken together: version {last} against version {version - 1}.
        </p>
      )}
      <dl className="figures boxed">
        {figures.map(([name, measure]) => (
          <div className="figure" key={measure}>
            <dt>{name}</dt>
            <dd>
              {figure(measures[measure])} {version > 1 && !isProvisional && <small>{signed(change[measure])}</small>}
            </dd>
          </div>
        ))}
      </dl>
      {snapshot.needs.some(({ unplanned }) => unplanned) && (
        <p className="muted">Here, lateness and unmet need also count the needs that were not planned for yet.</p>
      )}
      <ChangeTable entry={entry} />
    </section>
  );
}
