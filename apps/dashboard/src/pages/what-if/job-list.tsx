import type { JobStatus } from '#domain';
import { when } from '../../model/times.js';
import { counted } from '../../model/words.js';
import type { Tone } from '../../ui/notice.js';
import { useFirst } from '../../ui/table.js';

const TONES: Record<JobStatus['state'], Tone> = {
  queued: 'plain',
  running: 'info',
  done: 'good',
  cancelled: 'warn',
  failed: 'bad',
};

export function JobList(props: {
  title: string;
  jobs: JobStatus[];
  chosen?: JobStatus;
  hrefOf: (job: JobStatus) => string;
}) {
  const [shown, more] = useFirst(props.jobs, 10);
  if (!shown.length) return null;
  return (
    <section className="card">
      <h2>{props.title}</h2>
      <ol className="versions">
        {shown.map((job) => (
          <li key={job.id}>
            <a href={props.hrefOf(job)} aria-current={job === props.chosen}>
              <span className={`tag ${TONES[job.state]}`}>{job.state}</span>
              <span>
                <b>{job.name}</b>
                <small>
                  {job.kind.replace('-', ' ')} · {counted(job.runs, 'run')} · {when(job.createdAt)}
                </small>
              </span>
            </a>
          </li>
        ))}
      </ol>
      {more}
    </section>
  );
}
