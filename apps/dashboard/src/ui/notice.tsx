import { Info, LoaderCircle, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import type { InputIssue } from '#domain';
import { Problem } from '../api/http.js';

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

export function Notice({ tone, children }: { tone: Tone; children: ReactNode }) {
  return (
    <div className={`notice ${tone}`}>
      {tone === 'warn' || tone === 'bad' ? <TriangleAlert /> : <Info />}
      <div>{children}</div>
    </div>
  );
}

export function Waiting({ error, children }: { error?: Error | null; children: ReactNode }) {
  if (error) return <Notice tone="warn">{error.message}</Notice>;
  return (
    <p className="waiting busy" role="status">
      <LoaderCircle /> {children}
    </p>
  );
}

export const issuesOf = (error: Error | null): InputIssue[] => {
  if (!error) return [];
  return error instanceof Problem && error.issues.length ? error.issues : [{ field: '', message: error.message }];
};

export function Issues({ issues }: { issues: InputIssue[] }) {
  if (!issues.length) return null;
  return (
    <div role="alert">
      <Notice tone="bad">
        <ul className="issues">
          {issues.map(({ field, message }, index) => (
            <li key={index}>
              {field && <b>{field}: </b>}
              {message}
            </li>
          ))}
        </ul>
      </Notice>
    </div>
  );
}
