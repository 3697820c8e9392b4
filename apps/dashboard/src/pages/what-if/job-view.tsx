import type { ReactNode } from 'react';
import type { JobStatus } from '#domain';
import { figure } from '../../model/words.js';
import { useMay } from '../../shell/session.js';
import { Issues, issuesOf, Notice } from '../../ui/notice.js';
import { isOpen, jobPath, useJobRemoval, useJobRequest } from './jobs.js';

const FILES = [
  ['HTML', 'report.html'],
  ['CSV', 'table.csv'],
  ['JSON', 'result.json'],
];

/** How far a job is, and its report once it is done. */
export function JobView({ job, children }: { job: JobStatus; children?: ReactNode }) {
  const { mutate, error } = useJobRequest();
  const removal = useJobRemoval();
  const mayRun = useMay('dispatcher');
  const { id, name, state, runs, finishedRuns } = job;
  const verb = isOpen(job) ? 'Cancel' : 'Resume';
  return (
    <section className="card" aria-label="The chosen experiment">
      <div className="toolbar">
        <h2>{name}</h2>
        <span className="spacer" />
        {state === 'done'
          ? FILES.map(([title, file]) => (
              <a key={file} className="button" href={jobPath(id, `/${file}`)} download={`${name} ${file}`}>
                {title}
              </a>
            ))
          : mayRun && <button onClick={() => mutate({ path: jobPath(id, `/${verb.toLowerCase()}`) })}>{verb}</button>}
        {mayRun && !isOpen(job) && (
          <button onClick={() => window.confirm(`Delete “${name}” and its results?`) && removal.mutate(id)}>
            Delete
          </button>
        )}
      </div>
      {children}
      <Issues issues={issuesOf(error ?? removal.error)} />
      {job.error && <Notice tone="bad">{job.error}</Notice>}
      {state === 'done' ? (
        <iframe className="report" title={`Report: ${name}`} src={jobPath(id, '/report.html')} />
      ) : (
        <>
          <progress aria-label="Runs finished" value={finishedRuns} max={runs} />
          <p role="status">
            {figure(finishedRuns)} of {figure(runs)} runs. {outlook(job)}
          </p>
        </>
      )}
    </section>
  );
}

function outlook(job: JobStatus): string {
  const { state, secondsLeft } = job;
  if (!isOpen(job)) return 'It can go on from here.';
  if (state === 'queued') return 'Waiting for a simulator…';
  if (secondsLeft === null) return 'Making the first…';
  return `About ${secondsLeft < 90 ? `${secondsLeft} s` : `${figure(Math.round(secondsLeft / 60))} min`} left.`;
}
