import { X } from 'lucide-react';
import { useId, useRef, useState } from 'react';
import { Input } from '../../orders/input.js';
import { useSnapshot } from '../../shell/context.js';
import { Choice } from '../../ui/controls.js';
import { type Alteration, ALTERATIONS, joined } from './alterations.js';
import { AskForm, From } from './ask-form.js';
import { type Answers, experimentOn, POLICY_NAMES, type Question } from './questions.js';

export function QuestionForm({ question }: { question: Question }) {
  const snapshot = useSnapshot();
  const isRunning = snapshot.state.nextRelease !== null;
  const [from, setFrom] = useState(question.looksAhead && isRunning ? String(snapshot.plan.version) : '');
  const [entered, setEntered] = useState<Answers>({});
  const fields = question.fields(snapshot);
  const answers = { ...Object.fromEntries(fields.map(({ name, initial }) => [name, initial])), ...entered };
  const experiment = () => ({ ...experimentOn(snapshot, from), ...question.experiment(answers, snapshot) });
  return (
    <AskForm about={question.about} experiment={experiment}>
      <From value={from} onChange={setFrom} />
      {fields.map((field) => (
        <Input
          key={field.name}
          {...{ field, issues: [], value: answers[field.name] }}
          onChange={(text) => setEntered({ ...entered, [field.name]: text })}
        />
      ))}
    </AskForm>
  );
}

interface Row {
  alteration: Alteration;
  chosen?: string;
  amount: string;
}

export function ForkForm() {
  const snapshot = useSnapshot();
  const [from, setFrom] = useState('');
  const [policy, setPolicy] = useState('replan');
  const [rows, setRows] = useState<Row[]>([]);
  const filled = rows.map((row) => {
    const options = row.alteration.options(snapshot, Number(from));
    return { ...row, options, chosen: (options.find(([value]) => value === row.chosen) ?? options.at(0))?.[0] ?? '' };
  });
  const experiment = () => {
    const at = Date.parse(
      snapshot.history.find(({ version }) => String(version) === from)?.at ?? snapshot.scenario.time.start,
    );
    const changes = filled.map(({ alteration, chosen, amount }) =>
      alteration.changes(JSON.parse(chosen) as object, Number(amount), at),
    );
    const alternatives = [{ name: 'as it was' }, { name: 'what if', policy, ...joined(changes) }];
    return { ...experimentOn(snapshot, from), alternatives };
  };
  const add = (title: string) => {
    const chosen = ALTERATIONS.filter((alteration) => alteration.title === title);
    setRows([...rows, ...chosen.map((alteration) => ({ alteration, amount: alteration.amount?.initial ?? '' }))]);
  };
  const possible = ALTERATIONS.filter(({ options }) => options(snapshot, Number(from)).length);
  return (
    <AskForm
      about="The operation run on with some things changed, beside the same run without them."
      experiment={experiment}
    >
      <From value={from} onChange={setFrom} />
      {filled.map(({ alteration: { title, amount: unit }, options, chosen, amount }, index) => {
        const edit = (change: Partial<Row>) => setRows(rows.with(index, { ...rows[index], ...change }));
        return (
          <div key={index} className="alteration" role="group" aria-label={title}>
            <button
              type="button"
              className="quiet dismiss"
              aria-label="Remove"
              onClick={() => setRows(rows.toSpliced(index, 1))}
            >
              <X />
            </button>
            <Input
              field={{ name: 'chosen', label: title, kind: 'choice', options }}
              issues={[]}
              value={chosen}
              onChange={(text) => edit({ chosen: text })}
            />
            {unit && (
              <Input
                field={{ name: 'amount', label: unit.label, kind: 'number' }}
                issues={[]}
                value={amount}
                onChange={(text) => edit({ amount: text })}
              />
            )}
          </div>
        );
      })}
      <Choice
        label="Add a change"
        value=""
        onChange={add}
        options={[['', 'Add a change…'], ...possible.map(({ title }) => [title, title] as const)]}
      />
      <Input
        field={{ name: 'policy', label: 'Policy', kind: 'choice', options: POLICY_NAMES }}
        issues={[]}
        value={policy}
        onChange={setPolicy}
      />
    </AskForm>
  );
}

const SOURCES = ['scenario', 'operation', 'archive'];

export function FileForm() {
  const { id: operation } = useSnapshot();
  const [id, input] = [useId(), useRef<HTMLInputElement>(null)];
  const experiment = async () => {
    const [file] = input.current?.files ?? [];
    try {
      const given = JSON.parse(await file.text()) as object;
      return SOURCES.some((source) => source in given) ? given : { operation, ...given };
    } catch (cause) {
      throw new Error(`${file.name} is not an experiment in JSON: ${(cause as Error).message}`, { cause });
    }
  };
  return (
    <AskForm
      about="Any experiment, such as a sweep over a grid. If it names no scenario, it runs on this operation."
      experiment={experiment}
    >
      <div className="field">
        <label htmlFor={id}>Experiment file</label>
        <input
          id={id}
          ref={input}
          type="file"
          accept=".json"
          required
          onClick={({ currentTarget }) => (currentTarget.value = '')}
        />
      </div>
    </AskForm>
  );
}
