import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Command } from 'commander';
import { InputError, unknownName } from '#domain';
import { jsonFlag } from '../options.js';
import { writing } from '../output.js';
import { print, printable } from '../terminal.js';

const require = createRequire(import.meta.url);
const EXAMPLES = join(dirname(require.resolve('#package')), 'examples');

export function exampleCommand(): Command {
  return new Command('example')
    .description('copy one of the examples to a new folder')
    .argument('<name>', 'such as tutorial, flood or studies')
    .argument('[folder]', 'by default, its name')
    .addOption(jsonFlag())
    .action(copy);
}

async function copy(name: string, given: string | undefined, { json }: { json?: boolean }): Promise<void> {
  const [names, path] = [readdirSync(EXAMPLES), given ?? name];
  if (!names.includes(name)) throw InputError.at('', unknownName('example', name, names));
  if (existsSync(path)) throw InputError.at(path, 'is there already; name a new folder');
  await writing(path, () => {
    cpSync(join(EXAMPLES, name), path, { recursive: true });
    lendLibraries(path);
    return Promise.resolve();
  });
  print(json, { kind: 'example', path }, () => [printable(`Copied the example to ${path}`)]);
}

/** An example's programs use Lifeline's own copies of their libraries, so that they run without the internet. */
function lendLibraries(folder: string): void {
  const manifest = join(folder, 'package.json');
  if (!existsSync(manifest)) return;
  const { dependencies } = JSON.parse(readFileSync(manifest, 'utf8')) as { dependencies: object };
  mkdirSync(join(folder, 'node_modules'));
  for (const library of Object.keys(dependencies))
    symlinkSync(dirname(require.resolve(`${library}/package.json`)), join(folder, 'node_modules', library), 'junction');
}
