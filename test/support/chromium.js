import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome'];
const MAC_APPS = ['Chromium', 'Google Chrome'].map((name) => `/Applications/${name}.app/Contents/MacOS/${name}`);

/** The browser that is installed; the tests download none. */
export function findChromium({ CHROMIUM, PATH = '' } = process.env) {
  const onPath = COMMANDS.flatMap((command) => PATH.split(delimiter).map((folder) => join(folder, command)));
  return (CHROMIUM ? [CHROMIUM] : [...onPath, ...MAC_APPS]).find((path) => existsSync(path));
}
