// Installs the last commit as a user would, from `npm pack` and from a git URL, and tries it in an empty folder.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { tryInstalled } from './try-installed.js';

// What `npm run` adds would lead back to this checkout and its tools.
const isOwn = (name) =>
  /^(npm_(?!config_)|npm_config_local_prefix$|INIT_CWD$|DATABASE_URL$|KAFKA_|LIFELINE_)/.test(name);
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !isOwn(name)));
env.PATH = env.PATH.replace(/[^:]*node_modules\/\.bin:/g, '');

const run = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] }).trim();

const scratch = mkdtempSync(join(tmpdir(), 'lifeline-install-'));
const clone = join(scratch, 'clone');
const url = `git+${pathToFileURL(clone)}`;
const quietly = ['--no-audit', '--no-fund', '--loglevel=error'];

/** Each way installs into a folder, and returns where the command and the package then are. */
const WAYS = {
  pack(folder) {
    const tarball = join(clone, run(clone, 'npm', 'pack', '--loglevel=error'));
    run(folder, 'npm', 'install', '--global', '--prefix', folder, tarball, ...quietly);
    return { command: join(folder, 'bin/lifeline'), home: join(folder, 'lib/node_modules/lifeline') };
  },
  'global-git'(folder) {
    run(folder, 'npm', 'install', '--global', '--install-links', '--prefix', folder, url, ...quietly);
    return { command: join(folder, 'bin/lifeline'), home: join(folder, 'lib/node_modules/lifeline') };
  },
  git(folder) {
    run(folder, 'npm', 'install', '--prefix', folder, url, ...quietly);
    return { command: join(folder, 'node_modules/.bin/lifeline'), home: join(folder, 'node_modules/lifeline') };
  },
};

try {
  const ways = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(WAYS);
  for (const way of ways) assert(Object.hasOwn(WAYS, way), `the ways are ${Object.keys(WAYS).join(', ')}, not ${way}`);
  if (run('.', 'git', 'status', '--porcelain')) console.error('Changes that are not committed are left out.');
  run('.', 'git', 'clone', '--quiet', '.', clone);
  for (const way of ways) {
    const [folder, work] = [join(scratch, way), join(scratch, `${way} work`)];
    for (const path of [folder, work]) mkdirSync(path);
    const installed = WAYS[way](folder);
    // Nothing may lean on the build that made the package.
    run(clone, 'git', 'clean', '-dfxq');
    await tryInstalled({ ...installed, cwd: work, env });
    console.log(`${way}: plan, replay, design, serve, the dashboard, jobs, export and import work`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
