import { ownEntry } from '#collections';
import { InputError, type Study, unknownName } from '#domain';
import { quoted } from '../requirements.js';
import { withLinksClosed } from '../variants.js';

type Priorities = Record<string, number>;

function expectKnown(kind: string, priorities: Priorities, known: string[]): void {
  const unknown = Object.keys(priorities).filter((name) => !known.includes(name));
  if (unknown.length)
    throw new InputError(unknown.map((name) => ({ field: 'alternatives', message: unknownName(kind, name, known) })));
}

/** The study with each mode's `preference` set to its priority. */
export function withPreferences(study: Study, priorities: Priorities): Study {
  const listed = new Map(study.modes?.map((mode) => [mode.id, mode]));
  const used = new Set(study.links.map((link) => link.mode));
  const ids = [...new Set([...listed.keys(), ...used])];
  expectKnown('mode', priorities, ids);
  // Preferences on two scales could not be added up.
  const missing = [...used].find((id) => ownEntry(priorities, id) === undefined);
  if (missing !== undefined)
    throw InputError.at('alternatives', `leaves out the mode ${quoted(missing)}, which the study uses`);
  return { ...study, modes: ids.map((id) => ({ ...listed.get(id), id, preference: ownEntry(priorities, id) ?? 0 })) };
}

/** The study in which only the best of the ranked candidates can be opened. Those that tie for the last place all stay. */
export function withShortlist(
  study: Study,
  priorities: Priorities,
  places: number,
): { study: Study; shortlist: string[] } {
  expectKnown(
    'candidate (a node with an openCost)',
    priorities,
    study.nodes.flatMap(({ id, openCost }) => (openCost === undefined ? [] : id)),
  );
  const ranked = Object.entries(priorities).sort(([, a], [, b]) => b - a);
  const least = ranked.at(places - 1)?.[1] ?? 0;
  const dropped = new Set(ranked.flatMap(([id, priority]) => (priority < least - 1e-9 ? id : [])));
  const shortlist = ranked.flatMap(([id]) => (dropped.has(id) ? [] : id));
  return { study: withLinksClosed(study, (link) => dropped.has(link.from)), shortlist };
}
