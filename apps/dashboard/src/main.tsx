import { MutationCache, QueryCache, QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { isSignedOut } from './api/http.js';
import { App } from './shell/app.js';
import { SESSION_KEY } from './shell/session.js';
import { Entrance } from './shell/sign-in.js';
import './styles/index.css';

const onError = (error: Error): void => {
  if (isSignedOut(error)) void client.invalidateQueries({ queryKey: SESSION_KEY }, { cancelRefetch: false });
};

// A laptop with no network still reaches a gateway on itself, so the browser's idea of being offline is ignored.
const client = new QueryClient({
  queryCache: new QueryCache({ onError }),
  mutationCache: new MutationCache({ onError }),
  defaultOptions: {
    queries: { networkMode: 'always', retry: false, structuralSharing: false, gcTime: 30_000 },
    mutations: { networkMode: 'always' },
  },
});

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={client}>
      <Entrance>
        <App />
      </Entrance>
    </QueryClientProvider>
  </StrictMode>,
);
