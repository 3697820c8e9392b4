import { useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import type { JobStatus } from '#domain';
import { go, hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Notice, Waiting } from '../../ui/notice.js';
import { UploadForm } from '../../ui/upload-form.js';
import { JobList } from '../what-if/job-list.js';
import { JobView } from '../what-if/job-view.js';
import { useJobs } from '../what-if/jobs.js';
import { StudyQuestion } from './study-question.js';

type Started = JobStatus & { notes?: string[] };

const hrefOfStudy = ({ id }: JobStatus) => hrefOf(undefined, 'studies', { study: id });

/** Design studies belong to no operation, so this page needs none. */
export function StudiesPage({ params }: { params: URLSearchParams }) {
  const client = useQueryClient();
  const [notes, setNotes] = useState<string[]>();
  const mayRun = useMay('dispatcher');
  const { data, error } = useJobs();
  const jobs = data?.filter(({ kind }) => kind === 'study') ?? [];
  const chosen = jobs.find(({ id }) => id === params.get('study')) ?? jobs.at(0);
  const show = (started?: Started) => {
    setNotes(started?.notes);
    if (started) void client.invalidateQueries({ queryKey: ['jobs'] }).then(() => go(hrefOfStudy(started)));
  };
  return (
    <>
      <h1 className="unseen">Design studies</h1>
      <div className="columns side-first">
        <div className="stack">
          {mayRun && (
            <section className="card">
              <h2>Design the network</h2>
              <p className="muted">
                A study asks which terminals to open, which links to use and how many vehicles to run.
              </p>
              <UploadForm
                path="api/studies"
                label="Study file"
                hint="A workbook, a JSON file, or several CSV files at once. Lifeline's folder examples/studies has some to try."
                verb="Solve"
                onAnswer={show}
              >
                <StudyQuestion />
              </UploadForm>
              <div role="status">
                {notes && (
                  <Notice tone="info">
                    {notes.map((note) => (
                      <p key={note}>{note}</p>
                    ))}
                  </Notice>
                )}
              </div>
            </section>
          )}
          <JobList title="Studies, newest first" {...{ jobs, chosen }} hrefOf={hrefOfStudy} />
        </div>
        {chosen ? (
          <JobView key={chosen.id} job={chosen} />
        ) : (
          <section className="card">
            {data ? <p className="empty">No study has been solved yet.</p> : <Waiting error={error}>Loading…</Waiting>}
          </section>
        )}
      </div>
    </>
  );
}
