// Installs and builds whatever is missing or out of date, so that `npm start` and `npm test` work on a fresh clone.
import { execSync } from 'node:child_process';
import { statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const run = (command) => execSync(command, { stdio: 'inherit' });

try {
  const installed = modified('node_modules/typescript') && modified('node_modules/.package-lock.json');
  if (installed < modified('package-lock.json')) run('npm ci --include=dev --no-audit');
  run('npm run --silent build');
} catch {
  process.exitCode = 1;
}
