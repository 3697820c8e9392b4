import { QueryClient, QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { App } from './shell/app.js';
import './styles/index.css';

// A laptop with no network still reaches a gateway on itself, so the browser's idea of being offline is ignored.
const client = new QueryClient({
  defaultOptions: {
    queries: { networkMode: 'always', retry: false, structuralSharing: false, gcTime: 30_000 },
    mutations: { networkMode: 'always' },
  },
});

createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={client}>
      <App />
    </QueryClientProvider>
  </StrictMode>,
);
