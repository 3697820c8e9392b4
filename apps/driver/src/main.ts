import { App } from './app.js';
import { PhoneStorage } from './storage.js';
import './style.css';

const POLL_MS = 20_000;

const storage = new PhoneStorage();
const app = new App(storage);
let timer: number | undefined;

async function poll(): Promise<void> {
  const { outbox } = storage.saved;
  // A phone in a pocket saves its data, unless a report is waiting.
  if (!document.hidden || outbox.some(({ state }) => state === 'queued')) await app.session?.sync();
  clearTimeout(timer);
  timer = window.setTimeout(() => void poll(), POLL_MS);
}

/** Browsers offer service workers only on HTTPS and localhost. Elsewhere the page lives in the HTTP cache. */
function keepForOffline(): Promise<unknown> {
  return 'serviceWorker' in navigator
    ? navigator.serviceWorker.register('service-worker.js')
    : fetch(location.pathname, { cache: 'no-cache' }).then((response) => response.blob());
}

function start(): void {
  app.start(location.hash);
  void poll();
}

void storage
  .change((saved) => saved)
  .then(() => {
    start();
    addEventListener('hashchange', start);
    for (const event of ['online', 'offline']) addEventListener(event, () => void poll());
    document.addEventListener('visibilitychange', () => void poll());
  });
keepForOffline().catch(() => undefined);
