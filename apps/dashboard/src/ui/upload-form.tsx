import { useMutation } from '@tanstack/react-query';
import { type ReactNode, type SubmitEvent, useId } from 'react';
import { post } from '../api/http.js';
import { OptionList } from './controls.js';
import { Issues, issuesOf } from './notice.js';

export interface SentFiles {
  files: FormData;
  query: URLSearchParams;
}

interface UploadFormProps<Answer> {
  path: string;
  label: string;
  hint: string;
  verb: string;
  /** Called with nothing when an upload begins. */
  onAnswer: (answer?: Answer, sent?: SentFiles) => void;
  /** More controls, each of which becomes a query parameter. */
  children?: ReactNode;
}

const DETECT = ['', 'Work it out'] as const;

/** Sends files as they are: the gateway knows the formats, and names each mistake's place. */
export function UploadForm<Answer>({ path, label, hint, verb, onAnswer, children }: UploadFormProps<Answer>) {
  const id = useId();
  const { mutate, isPending, error } = useMutation({
    mutationFn: async (form: FormData) => {
      const [files, query] = [new FormData(), new URLSearchParams()];
      form.forEach((value, name) => {
        if (value instanceof File) files.append(name, value);
        else if (value.trim()) query.append(name, value.trim());
      });
      return { answer: await post<Answer>(`${path}?${query.toString()}`, files), files, query };
    },
    onMutate: () => onAnswer(),
    onSuccess: ({ answer, ...sent }) => onAnswer(answer, sent),
  });
  const submit = (event: SubmitEvent<HTMLFormElement>) => {
    event.preventDefault();
    if (!isPending) mutate(new FormData(event.currentTarget));
  };
  return (
    <form onSubmit={submit}>
      <div className="field">
        <label htmlFor={id}>{label}</label>
        {/* Emptied on each click: a browser neither sends nor takes again a file that has changed since it was chosen. */}
        <input
          id={id}
          type="file"
          name="file"
          multiple
          required
          onClick={({ currentTarget }) => (currentTarget.value = '')}
        />
        <small>{hint}</small>
      </div>
      {children}
      <details>
        <summary>How to read a spreadsheet</summary>
        <label className="field">
          Time zone of times that name none
          <input name="timeZone" placeholder="Europe/Istanbul" />
        </label>
        <label className="field">
          Dates
          <select name="dateOrder">
            <OptionList options={[DETECT, ['day-first', 'Day first'], ['month-first', 'Month first']]} />
          </select>
        </label>
        <label className="field">
          Decimal mark
          <select name="decimalMark">
            <OptionList options={[DETECT, ['point', 'Point: 1.5'], ['comma', 'Comma: 1,5']]} />
          </select>
        </label>
        <label className="field">
          Encoding of CSV files
          <input name="encoding" placeholder="windows-1254" />
        </label>
      </details>
      <div className="buttons">
        <button className="primary" aria-disabled={isPending}>
          {isPending ? 'Sending…' : verb}
        </button>
        {error && <span className="muted">Nothing was stored. If you change the file, choose it again.</span>}
      </div>
      <Issues issues={issuesOf(error)} />
    </form>
  );
}
