// Opens the driver's page from the phone's own copy, and fetches a newer one for the next time.
const PAGE = self.registration.scope;

const pages = () => caches.open('lifeline-driver');
const keep = async (cache) => (await pages()).add(new Request(PAGE, { cache }));

self.addEventListener('install', (event) => event.waitUntil(keep('default').then(() => self.skipWaiting())));

self.addEventListener('fetch', (event) => {
  const { mode, url } = event.request;
  if (mode !== 'navigate' || url.split(/[?#]/)[0] !== PAGE) return;
  event.respondWith(pages().then(async (kept) => (await kept.match(PAGE)) ?? fetch(event.request)));
  event.waitUntil(keep('no-cache').catch(() => undefined));
});
