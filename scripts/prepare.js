// Installs and builds whatever is missing or out of date, so that `npm start`, `npm test`, `npm pack` and an install
// from a git URL all work on a fresh clone.
import { execSync } from 'node:child_process';
import { realpathSync, statSync } from 'node:fs';

const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// A global install hands its settings down, and they would send the build's tools to the global folder.
const env = { ...process.env, npm_config_global: 'false', npm_config_location: 'project', npm_config_dry_run: 'false' };
// Standard output belongs to npm, whose `pack` prints the name of its file there.
const run = (command) => execSync(command, { stdio: ['ignore', 2, 2], env });

// npm also runs `prepare` after a plain install in the checkout, where building is a step of its own.
const { npm_lifecycle_event: event, npm_command: command, npm_config_local_prefix: project = '.' } = process.env;
const isOwnInstall =
  event === 'prepare' && /^(ci|install)$/.test(command) && realpathSync(project) === realpathSync('.');

// npm would link the global package to its own temporary clone, delete that, and report success.
const { _PACOTE_NO_PREPARE_: gitUrl, npm_config_global: isGlobal, npm_config_install_links: copies } = process.env;
if (event === 'prepare' && gitUrl && isGlobal === 'true' && copies !== 'true') {
  console.error('A global install from a git URL needs one more flag: npm install --global --install-links git+URL');
  process.exit(1);
}

try {
  if (!isOwnInstall) {
    const installed = modified('node_modules/typescript') && modified('node_modules/.package-lock.json');
    if (installed < modified('package-lock.json')) run('npm ci --include=dev --no-audit');
    run('npm run --silent build');
  }
} catch {
  process.exitCode = 1;
}
