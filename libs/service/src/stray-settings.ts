import { unknownName } from '#domain';

/** The gateway checks these itself. LIFELINE_TOKEN is where the manual has a client keep its token. */
const READ_ELSEWHERE = [
  'LIFELINE_FEEDS',
  'LIFELINE_PUBLIC_URL',
  'LIFELINE_TILES',
  'LIFELINE_TILES_CREDIT',
  'LIFELINE_TOKEN',
];

// Kubernetes sets variables like these for every service whose name begins with "lifeline".
const isServiceLink = (name: string, value = '') =>
  /_SERVICE_(HOST|PORT)|_PORT_\d+_/.test(name) || value.startsWith('tcp://');

/** A mistyped setting would otherwise leave its default in force without a word. */
export function straySettings(environment: NodeJS.ProcessEnv, settings: string[]): string[] {
  const known = [...settings, ...READ_ELSEWHERE];
  return Object.keys(environment)
    .filter((name) => /^LIFELINE_/i.test(name) && !known.includes(name) && !isServiceLink(name, environment[name]))
    .map((name) => unknownName('setting', name, known));
}
