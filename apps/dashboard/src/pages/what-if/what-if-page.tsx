import { useState } from 'react';
import type { JobStatus } from '#domain';
import { useSnapshot } from '../../shell/context.js';
import { hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Switch } from '../../ui/controls.js';
import { Notice, Waiting } from '../../ui/notice.js';
import { FileForm, ForkForm, QuestionForm } from './forms.js';
import { JobList } from './job-list.js';
import { JobView } from './job-view.js';
import { useJobs } from './jobs.js';
import { QUESTIONS } from './questions.js';
import './what-if.css';

const [policies, stress, weakPoints] = Object.values(QUESTIONS).map(
  (question) => [question.title, <QuestionForm key={question.title} question={question} />] as const,
);
const FORMS = new Map([
  policies,
  ['Fork', <ForkForm key="fork" />],
  stress,
  weakPoints,
  ['File', <FileForm key="file" />],
]);

export function WhatIfPage({ params }: { params: URLSearchParams }) {
  const { id } = useSnapshot();
  const [form, setForm] = useState(policies[0]);
  const mayRun = useMay('dispatcher');
  const { data, error } = useJobs();
  const experiments = data?.filter(({ kind }) => kind !== 'study') ?? [];
  const jobs = experiments.filter(({ operations }) => operations.includes(id));
  const unattached = experiments.filter(({ operations }) => !operations.length);
  const chosen = experiments.find((job) => job.id === params.get('experiment')) ?? jobs.at(0);
  const hrefTo = (job: JobStatus) => hrefOf(id, 'what-if', { experiment: job.id });
  return (
    <div className="columns side-first">
      <div className="stack">
        {mayRun && (
          <section className="card">
            <h2>Ask what if</h2>
            <Switch
              label="Question"
              value={form}
              onChange={setForm}
              options={[...FORMS.keys()].map((title) => [title, title])}
            />
            {FORMS.get(form)}
          </section>
        )}
        <JobList title="Experiments, newest first" {...{ jobs, chosen }} hrefOf={hrefTo} />
        <JobList title="Not tied to an operation" jobs={unattached} chosen={chosen} hrefOf={hrefTo} />
      </div>
      {chosen ? (
        <JobView key={chosen.id} job={chosen}>
          {!jobs.includes(chosen) && (
            <Notice tone="warn">
              {chosen.operations.length
                ? `This experiment is about ${chosen.operations.join(' and ')}, not about this operation.`
                : 'This experiment is not tied to this operation, and may be about another.'}
            </Notice>
          )}
        </JobView>
      ) : (
        <section className="card">
          {data ? (
            <p className="empty">No experiment has been run on this operation yet.</p>
          ) : (
            <Waiting error={error}>Loading…</Waiting>
          )}
        </section>
      )}
    </div>
  );
}
