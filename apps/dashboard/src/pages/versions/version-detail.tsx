import type { Dispatch, PlanDiff } from '#domain';
import { useDiff } from '../../api/queries.js';
import { sortedBy } from '../../model/lists.js';
import { headline, versionTitle } from '../../model/news.js';
import { newsOf, type Revision, versionsOf } from '../../model/versions.js';
import { when } from '../../model/times.js';
import { cargo, figure, signed } from '../../model/words.js';
import { usePicture } from '../../shell/context.js';
import { Notice, type Tone, Waiting } from '../../ui/notice.js';
import { Table, useFirst } from '../../ui/table.js';
import { useIsProvisional } from '../../ui/upshot.js';
import { arrivalOf } from '../dispatch/dispatch-dialog.js';

interface Change {
  what: string;
  tone: Tone;
  after: Dispatch;
  before?: Dispatch;
}

const SETBACKS: Partial<Record<string, string>> = { recalled: 'Turned back', delayed: 'Held up', lost: 'Lost' };

function alteration(before: Dispatch, after: Dispatch): Change {
  const setback = before.status === after.status ? undefined : SETBACKS[after.status ?? ''];
  if (setback) return { what: setback, tone: 'bad', before, after };
  const order =
    after.confirmed && !before.confirmed
      ? 'Confirmed'
      : after.pinned === before.pinned
        ? undefined
        : after.pinned
          ? 'Pinned'
          : 'Unpinned';
  return { what: after.status === 'arrived' ? 'Arrived' : (order ?? 'Changed'), tone: 'info', before, after };
}

/** What befell vehicles on the road comes first, then the rest by departure. */
function changesOf({ added, changed, cancelled, released }: PlanDiff): Change[] {
  const changes: Change[] = [
    ...cancelled.map((after) => ({ what: 'Cancelled', tone: 'warn' as const, after })),
    ...added.map((after) => ({ what: 'Added', tone: 'good' as const, after })),
    ...changed.map(({ before, after }) => alteration(before, after)),
  ];
  const told = new Set(changes.map(({ after }) => after.id));
  return [
    ...sortedBy(changes, ({ after, tone }) => (tone === 'bad' ? 0 : Date.parse(after.depart))),
    ...released.filter(({ id }) => !told.has(id)).map((after) => ({ what: 'Released', tone: 'plain' as const, after })),
  ];
}

const compared = (tell: (dispatch: Dispatch) => string) =>
  function Compared({ before, after }: Change) {
    return (
      <>
        {tell(after)}
        {before && tell(before) !== tell(after) && <small>was {tell(before)}</small>}
      </>
    );
  };

export function VersionDetail({ entry }: { entry: Revision }) {
  const picture = usePicture();
  const { version, last, measures, change } = entry;
  const isProvisional = useIsProvisional(entry);
  const { data, error } = useDiff(picture.id, entry);
  const [news, more] = useFirst(newsOf(entry), 10);
  const figures = [
    [`Cost in ${picture.scenario.currency}`, 'cost'],
    ['Lateness', 'lateness'],
    ['Unmet need', 'unmet'],
    ['CO₂ in kg', 'co2Kg'],
  ] as const;
  return (
    <section className="card detail" aria-label={`Version ${version}`}>
      <h2>
        Version {versionsOf(entry)} <span className="muted">at {when(entry.at)}</span>
      </h2>
      {!news.length && <p className="lead">{versionTitle(entry, picture)}</p>}
      {news.map((cause, index) => (
        <p key={index}>
          <span className="lead">{headline(cause, picture)}</span>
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
      {picture.needs.some(({ unplanned }) => unplanned) && (
        <p className="muted">Here, lateness and unmet need also count the needs that were not planned for yet.</p>
      )}
      {data && (
        <h3>
          Dispatches: {data.added.length} added, {data.changed.length} changed, {data.cancelled.length} cancelled,{' '}
          {data.released.length} released
        </h3>
      )}
      {data ? (
        <Table<Change>
          name="Changes"
          rows={changesOf(data)}
          keyOf={({ after }) => after.id}
          empty="No dispatch had to change."
          columns={[
            { title: 'Change', cell: ({ what, tone }) => <span className={`tag ${tone}`}>{what}</span> },
            { title: 'No.', kind: 'tight', cell: ({ after }) => after.id },
            { title: 'Link', cell: ({ after }) => picture.routeName(after.link) },
            { title: 'Leaves', kind: 'tight', cell: compared(({ depart }) => when(depart)) },
            { title: 'Arrives', kind: 'tight', cell: compared(arrivalOf) },
            { title: 'Vehicles', kind: 'tight', cell: compared(picture.vehiclesOf) },
            { title: 'Load', cell: compared(({ load }) => cargo(load)) },
          ]}
        />
      ) : (
        <Waiting error={error}>Loading the changes…</Waiting>
      )}
    </section>
  );
}
