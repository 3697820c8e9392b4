import { afterAll, afterEach, beforeAll, describe, expect } from '@jest/globals';
import axe from 'axe-core';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { client, eventually, freshDatabase, launch } from './services.js';
import { valleyFile } from './valley.js';

export const describeInBrowser = process.env.TEST_CHROMIUM ? describe : describe.skip;

const LAPTOP = { width: 1366, height: 768 };
export const PHONE = { width: 375, height: 740 };
/** A name for the test's own server that the browser trusts no more than an address on a local network. */
export const LAN_HOST = 'lifeline.test';

/**
 * One server and one browser for a test file. Each test also fails on an uncaught error in the page, on a breach of
 * its security policy, and on a request to any other address than the server's.
 */
export function dashboard(settings = {}) {
  let browser: Browser, server, api, env;
  let [pages, mishaps, operations]: [Page[], string[], number] = [[], [], 0];

  beforeAll(async () => {
    env = { DATABASE_URL: await freshDatabase(), LIFELINE_REPLAN_SECONDS: '1', LIFELINE_SIMULATOR_NICENESS: '0' };
    server = await launch(['bin/lifeline', 'serve', '--port', '0'], { ...env, ...settings });
    api = client(server.address);
    // Without a graphics card, WebGL is drawn in software.
    browser = await chromium.launch({
      executablePath: process.env.TEST_CHROMIUM,
      args: ['--enable-unsafe-swiftshader', `--host-resolver-rules=MAP ${LAN_HOST} 127.0.0.1`],
    });
  });
  afterEach(async () => {
    await Promise.all(pages.map((page) => page.context().close()));
    const found = mishaps;
    [pages, mishaps] = [[], []];
    expect(found).toEqual([]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.stop()]));

  async function open(fragment, { viewport = LAPTOP, address = server.address, allowed = address } = {}) {
    // The browser's own time zone is far from any scenario's, and must not show.
    const context = await browser.newContext({ viewport, reducedMotion: 'reduce', timezoneId: 'Pacific/Auckland' });
    const page = await context.newPage();
    pages.push(page);
    page.setDefaultTimeout(90_000);
    page.on('pageerror', (error) => mishaps.push(error.message));
    page.on('console', (line) => line.text().includes('Content Security Policy') && mishaps.push(line.text()));
    context.on('request', (request) => {
      if (![address, allowed, 'data:', 'blob:'].some((start) => request.url().startsWith(start)))
        mishaps.push(request.url());
    });
    await page.goto(`${address}/${fragment}`);
    return page;
  }

  /** Starts an operation, by default the valley, under an id of its own, and opens one of its pages. */
  async function start(
    path,
    edit = (scenario) => scenario,
    { scenario = valleyFile(edit), clock = 'events', ...options } = {},
  ) {
    const id = `run ${++operations}/ü`;
    expect((await api.post(`/api/scenarios?clock=${clock}`, { ...scenario, id })).status).toBe(201);
    const page = await open(`#/${path}${path.includes('?') ? '&' : '?'}operation=${encodeURIComponent(id)}`, options);
    await settled(page, 1);
    const base = `/api/scenarios/${encodeURIComponent(id)}`;
    const get = async (rest) => (await api.get(`${base}/${rest}`)).body;
    /** Sends news from outside the page, and gives the version that allows for it. */
    const report = async (event) => {
      expect((await api.post(`${base}/events`, { ...event, subject: id })).status).toBe(202);
      return (await eventually(async () => (await get('plans')).find(({ causes }) => causes.includes(event.id))))
        .version;
    };
    return { page, id, get, report };
  }

  return {
    open,
    start,
    api: () => api,
    address: () => server.address,
    databaseUrl: () => env.DATABASE_URL,
    log: () => server.output(),
  };
}

export const freshness = (page: Page) => page.getByRole('status', { name: 'State of the plan' });

/** Waits until the page is live, on this version or a later one. */
export const settled = (page: Page, version) =>
  eventually(
    async () => Number(/Live · version (\d+)/.exec(await freshness(page).innerText())?.[1]) >= version,
    `version ${version}`,
  );

export const button = (within: Page | Locator, name) => within.getByRole('button', { name, exact: true });
export const visit = (page: Page, name) => page.getByRole('navigation').getByRole('link', { name }).click();

export async function rowsOf(page: Page, name) {
  const table = page.getByRole('table', { name });
  await table.waitFor();
  return (await table.locator('tbody tr').allInnerTexts()).map((row) => row.replace(/\s+/g, ' ').trim());
}

/** Fills in the open form by its labels, sends it, and waits for the version that allows for it. */
export async function submit(page: Page, entries = {}) {
  const version = Number(/\d+/.exec(await freshness(page).innerText()));
  await fill(page, entries);
  await page.locator('dialog form button.primary').click();
  await settled(page, version + 1);
}

export async function fill(page: Page, entries) {
  for (const [label, value] of Object.entries({ ...entries, 'Your name': 'Duty officer' })) {
    const field = page.getByRole('dialog').getByLabel(label, { exact: true });
    const isChoice = await field.evaluate((element) => element.tagName === 'SELECT');
    await (isChoice ? field.selectOption({ label: String(value) }) : field.fill(String(value)));
  }
}

/** Presses Tab until the focus is on the target, which fails if the keyboard cannot reach it. */
export async function tabTo(page: Page, target: Locator) {
  for (let presses = 0; presses < 100; presses++) {
    if (await target.evaluate((element) => element.matches(':focus'))) return;
    await page.keyboard.press('Tab');
  }
  throw new Error(`Tab does not reach ${String(target)}`);
}

export async function axeViolations(page: Page) {
  if (!(await page.evaluate('window.axe !== undefined'))) await page.evaluate(axe.source);
  const violations: axe.Result[] = await page.evaluate(
    `axe.run({ resultTypes: ['violations'] }).then((result) => result.violations)`,
  );
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

/** The middle of a place's marker on the map, in pixels. */
export async function placeOnMap(page: Page, name) {
  const box = await page.locator('.map').getByRole('button', { name }).boundingBox();
  if (!box) throw new Error(`${name} is not on the map`);
  return { x: box.x + box.width / 2, y: box.y + box.height / 2 };
}

export async function fitsWidth(page: Page, width) {
  await page.setViewportSize({ ...PHONE, width });
  await eventually(
    async () => (await page.evaluate('document.documentElement.scrollWidth')) === width,
    `${page.url()} to fit in ${width} pixels`,
  );
}
