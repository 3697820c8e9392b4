import { useMutation, useQuery, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { post } from '../../api/http.js';
import { counted } from '../../model/words.js';
import { go, hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Issues, issuesOf, Notice } from '../../ui/notice.js';
import { UploadForm } from '../../ui/upload-form.js';
import { load } from '../setup/saved.js';
import { ClockChoice } from './clock-choice.js';

interface Started {
  id: string;
  notes?: string[];
  warning?: string;
}

export function StartPage() {
  const client = useQueryClient();
  const [started, setStarted] = useState<Started>();
  const enter = (answer?: Started) => {
    setStarted(answer);
    if (!answer) return;
    void client.invalidateQueries({ queryKey: ['operations'] });
    // What the reader had to assume is shown before the page moves on.
    if (!answer.notes?.length && !answer.warning) go(hrefOf(answer.id, 'map'));
  };
  const exercise = useMutation({
    mutationFn: () => post<Started>('api/exercises', { exercise: 'earthquake' }),
    onSuccess: enter,
  });
  const { data: savedPlaces } = useQuery({
    queryKey: ['saved-places'],
    queryFn: async () => (await load('draft'))?.setup.places.length ?? 0,
    gcTime: 0,
  });
  if (!useMay('dispatcher'))
    return (
      <div className="start">
        <h1>Start an operation</h1>
        <Notice tone="info">That takes a dispatcher. You can follow each operation once it has started.</Notice>
      </div>
    );
  return (
    <div className="start">
      <h1>Start an operation</h1>
      <section className="card">
        <h2>From a list of places</h2>
        <p className="muted">
          Name the towns, say what you have, and get a plan. It needs no coordinates and no internet.
        </p>
        <button className="primary" onClick={() => go(hrefOf(undefined, 'setup'))}>
          {savedPlaces ? `Go on setting up (${counted(savedPlaces, 'place')})` : 'Set up step by step'}
        </button>
      </section>
      <section className="card">
        <h2>From your own scenario</h2>
        <p className="muted">
          A scenario lists places, links, fleets, stock and needs. To write one, fill in the{' '}
          <a href="api/template.xlsx">starter workbook</a>.
        </p>
        <UploadForm
          path="api/scenarios"
          label="Scenario file"
          hint="A workbook, a JSON file, or several CSV files at once."
          verb="Start the operation"
          onAnswer={enter}
        >
          <ClockChoice initial="events" />
          <label>
            <input type="checkbox" name="movingEnd" value="true" defaultChecked /> Keep going: move the end ahead as
            time passes
          </label>
        </UploadForm>
        <div role="status">
          {started && (started.notes ?? started.warning) && (
            <Notice tone={started.warning ? 'warn' : 'info'}>
              {started.warning && <p>{started.warning}</p>}
              {started.notes?.map((note) => (
                <p key={note}>{note}</p>
              ))}
              <a href={hrefOf(started.id, 'map')}>Open the operation</a>
            </Notice>
          )}
        </div>
      </section>
      <section className="card">
        <h2>Or practise on an earthquake</h2>
        <p className="muted">
          Nine towns, three days, and roads that close as you go. The places are real; every figure is invented.
        </p>
        <button onClick={() => exercise.isPending || exercise.mutate()}>Start a new exercise</button>
        <Issues issues={issuesOf(exercise.error)} />
      </section>
    </div>
  );
}
