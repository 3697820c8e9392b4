import type { ReactNode, SubmitEvent } from 'react';
import { versionTitle } from '../../model/news.js';
import { when } from '../../model/times.js';
import { isRoutine } from '../../model/versions.js';
import { Input } from '../../orders/input.js';
import { useSnapshot } from '../../shell/context.js';
import { go, hrefOf } from '../../shell/route.js';
import { Issues, issuesOf } from '../../ui/notice.js';
import { useJobRequest } from './jobs.js';

/** Starts an experiment, and shows it. */
export function AskForm(props: { about: string; experiment: () => object | Promise<object>; children: ReactNode }) {
  const { id } = useSnapshot();
  const { mutate, isPending, error } = useJobRequest((job) => go(hrefOf(id, 'what-if', { experiment: job.id })));
  const submit = (event: SubmitEvent) => {
    event.preventDefault();
    if (!isPending) mutate({ path: 'api/experiments', body: props.experiment });
  };
  return (
    <form onSubmit={submit}>
      <p className="muted">{props.about}</p>
      {props.children}
      <Issues issues={issuesOf(error)} />
      <div className="buttons">
        <button className="primary" aria-disabled={isPending}>
          Run
        </button>
        <span className="muted">The live plan is not touched.</span>
      </div>
    </form>
  );
}

/** Chooses the version to fork at; the empty value is the start. */
export function From({ value, onChange }: { value: string; onChange: (version: string) => void }) {
  const snapshot = useSnapshot();
  const versions = snapshot.history
    .filter((entry) => !isRoutine(entry) || [String(snapshot.plan.version), value].includes(String(entry.version)))
    .map(
      (entry) =>
        [String(entry.version), `${entry.version}, ${when(entry.at)}: ${versionTitle(entry, snapshot)}`] as const,
    );
  const options = [['', 'The start'] as const, ...versions.toReversed()];
  return (
    <Input
      field={{ name: 'from', label: 'From', kind: 'choice', options, optional: true }}
      issues={[]}
      {...{ value, onChange }}
    />
  );
}
