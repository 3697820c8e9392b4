import { useMutation, useQueryClient } from '@tanstack/react-query';
import { useState } from 'react';
import { post } from '../../api/http.js';
import { go, hrefOf } from '../../shell/route.js';
import { useMay } from '../../shell/session.js';
import { Issues, issuesOf, Notice } from '../../ui/notice.js';
import { UploadForm } from '../../ui/upload-form.js';

interface Started {
  id: string;
  notes?: string[];
}

export function StartPage() {
  const client = useQueryClient();
  const [started, setStarted] = useState<Started>();
  const enter = (answer?: Started) => {
    setStarted(answer);
    if (!answer) return;
    void client.invalidateQueries({ queryKey: ['operations'] });
    // What the reader had to assume is shown before the page moves on.
    if (!answer.notes?.length) go(hrefOf(answer.id, 'map'));
  };
  const exercise = useMutation({
    mutationFn: () => post<Started>('api/exercises', { exercise: 'earthquake' }),
    onSuccess: enter,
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
          <fieldset>
            <legend>Clock</legend>
            <label>
              <input type="radio" name="clock" value="events" defaultChecked /> An exercise: you play, pause and step
              its time
            </label>
            <label>
              <input type="radio" name="clock" value="wall" /> A real operation: dispatches are released by the actual
              time
            </label>
          </fieldset>
        </UploadForm>
        <div role="status">
          {started?.notes && (
            <Notice tone="info">
              {started.notes.map((note) => (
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
