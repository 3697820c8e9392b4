// Builds the dashboard and the driver's page, unless they were built from the same sources and packages.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PAGES = [
  { root: 'apps/dashboard', built: 'dist/page', shared: ['libs/domain/src', 'libs/collections/src'] },
  { root: 'apps/driver', built: 'dist/driver', shared: [] },
];

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile() && !path.endsWith('.spec.ts'))
    .sort();

for (const { root, built, shared } of PAGES) {
  const hash = createHash('sha256');
  for (const path of ['package-lock.json', ...[root, ...shared].flatMap(filesIn)])
    hash.update(path).update(readFileSync(path));
  const [digest, stamp] = [hash.digest('hex'), join(built, '.sources')];
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === digest) continue;
  const { build } = await import('vite');
  await build({ root, configLoader: 'native' });
  writeFileSync(stamp, digest);
}
