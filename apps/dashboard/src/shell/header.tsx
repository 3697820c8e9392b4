import { List, Plus } from 'lucide-react';
import type { OperationStatus } from '#domain';
import { Account } from './account.js';
import { Brand } from './brand.js';
import { type Page, PAGES } from './pages.js';
import { go, hrefOf } from './route.js';
import { useMay } from './session.js';

export function Header(props: { operations: OperationStatus[]; operation?: string; page: Page }) {
  const { operation, page } = props;
  const operations = props.operations.filter(({ id, stage }) => stage !== 'archived' || id === operation);
  const mayStart = useMay('dispatcher');
  const section = page.under ?? page.path;
  const titleOf = ({ id, name }: OperationStatus) =>
    name && operations.filter((other) => other.name === name).length > 1 ? `${id}: ${name}` : name || id;
  const known = operations.some(({ id }) => id === operation);
  const studies = <a href={hrefOf(undefined, 'studies')}>Studies</a>;
  return (
    <header className="top">
      <Brand />
      {operation && (
        <nav aria-label="Pages">
          {PAGES.filter(({ under }) => !under).map(({ path, title }) => (
            <a key={path} href={hrefOf(operation, path)} aria-current={path === section ? 'page' : undefined}>
              {title}
            </a>
          ))}
          {studies}
        </nav>
      )}
      <div className="operations">
        {operations.length > 0 && (
          <select
            aria-label="Operation"
            value={known ? operation : ''}
            onChange={({ target }) => go(hrefOf(target.value, section))}
          >
            {!known && (
              <option value="" disabled>
                Open an operation…
              </option>
            )}
            {operations.map((entry) => (
              <option key={entry.id} value={entry.id}>
                {titleOf(entry)}
                {entry.stage !== 'running' && ` (${entry.stage})`}
              </option>
            ))}
          </select>
        )}
        {props.operations.length > 0 && (
          <a
            href={hrefOf(undefined, 'operations')}
            aria-label="All operations"
            title="All operations: end, archive or delete"
          >
            <List /> All
          </a>
        )}
        {mayStart && (
          <a href={hrefOf(undefined, 'start')} aria-label="New operation">
            <Plus /> New
          </a>
        )}
        {!operation && studies}
        <Account />
      </div>
    </header>
  );
}
