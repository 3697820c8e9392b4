import { useEffect, useMemo } from 'react';
import { useOperations } from '../api/queries.js';
import { OperationsPage } from '../pages/operations/operations-page.js';
import { SetupPage } from '../pages/setup/setup-page.js';
import { StartPage } from '../pages/start/start-page.js';
import { StudiesPage } from '../pages/studies/studies-page.js';
import { Waiting } from '../ui/notice.js';
import { Header } from './header.js';
import { recall, remember } from './memory.js';
import { PAGES } from './pages.js';
import { OperationView } from './operation-view.js';
import { hrefOf, useRoute } from './route.js';
import { useMay } from './session.js';

export function App() {
  const { operation, page: path, params } = useRoute();
  const { data: operations, error } = useOperations();
  const page = PAGES.find((entry) => entry.path === path) ?? PAGES[0];
  const studying = !operation && path === 'studies';
  const listing = !operation && path === 'operations';
  const current = useMemo(() => operations?.filter(({ stage }) => stage !== 'archived'), [operations]);
  const starting =
    !operation && !studying && !listing && (path === 'start' || path === 'setup' || current?.length === 0);
  const guided = useMay('dispatcher') && path === 'setup';

  useEffect(() => {
    const title = studying ? 'Design studies' : listing ? 'Operations' : starting ? 'Start an operation' : page.title;
    document.title = `${title} · Lifeline`;
    if (operation) remember('operation', operation);
    else if (!starting && !studying && !listing && current) {
      const { id } = current.find((entry) => entry.id === recall('operation')) ?? current[0];
      location.replace(hrefOf(id, page.path));
    }
  }, [operation, current, page, starting, studying, listing]);

  return (
    <div className="app">
      <button className="skip" onClick={() => document.querySelector('main')?.focus()}>
        Skip to the content
      </button>
      <Header operations={operations ?? []} operation={operation} page={page} />
      {operation ? (
        <OperationView key={operation} id={operation} page={page} params={params} />
      ) : (
        <main tabIndex={-1}>
          {studying ? (
            <StudiesPage params={params} />
          ) : listing && operations ? (
            <OperationsPage operations={operations} />
          ) : guided ? (
            <SetupPage params={params} />
          ) : starting ? (
            <StartPage />
          ) : (
            <Waiting error={error}>Loading…</Waiting>
          )}
        </main>
      )}
    </div>
  );
}
