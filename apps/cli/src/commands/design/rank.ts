import { rank, type Ranking, sheet, withPreferences, withShortlist } from '#design';
import { InputError, readJudgements, readStudy } from '#domain';
import { readStudyFile } from '../../files.js';
import { writeDocument } from '../../output.js';
import { print, printable } from '../../terminal.js';
import { readJsonFile } from './json-file.js';
import { noteLines, sheetLines } from './summary.js';

export interface RankFlags {
  study?: string;
  shortlist?: number;
  out?: string;
  json?: boolean;
}

export async function rankFile(
  path: string,
  { study: studyPath, shortlist: places, out, json }: RankFlags,
): Promise<void> {
  if (studyPath === undefined && (out ?? places) !== undefined)
    throw InputError.at(out === undefined ? '--shortlist' : '--out', 'needs --study');
  if (studyPath !== undefined && out === undefined)
    throw InputError.at('--study', 'needs --out, to say where the changed study goes');
  const { name = path, ranking } = await readJsonFile(path, (value) => {
    const judgements = readJudgements(value);
    return { name: judgements.name, ranking: rank(judgements) };
  });
  let shortlist: string[] | undefined;
  if (studyPath !== undefined && out !== undefined) {
    let study = await readStudyFile(studyPath);
    if (places) ({ study, shortlist } = withShortlist(study, ranking.priorities, places));
    else study = withPreferences(study, ranking.priorities);
    await writeDocument(out, { kind: 'study', value: readStudy(study) });
    console.error(`Wrote ${printable(out)}`);
  }
  const chosen = shortlist ? ['', printable(`Shortlist: ${shortlist.join(', ')}`)] : [];
  print(json, { ...ranking, shortlist }, () => [printable(name), ...rankingLines(ranking), ...chosen]);
}

function rankingLines({ priorities, clusters, comparisons, warnings }: Ranking): string[] {
  const ranked = (title: string, shares: Record<string, number>) =>
    sheet(
      title,
      Object.entries(shares).sort(([, a], [, b]) => b - a),
      [
        ['element', ([element]) => element],
        ['priority', ([, share]) => share.toFixed(4)],
      ],
    );
  const consistency = sheet('Comparisons', comparisons, [
    ['for', (one) => one.for],
    ['among', (one) => Object.keys(one.priorities).join(', ')],
    ['consistency ratio', (one) => one.consistencyRatio.toFixed(3)],
  ]);
  const isOther = (shares: Record<string, number>) =>
    Object.keys(shares).length > 1 && !Object.hasOwn(priorities, Object.keys(shares)[0]);
  const others = clusters
    .filter((one) => isOther(one.priorities))
    .map((one) => ranked(`Within ${one.id}`, one.priorities));
  return [
    ...[ranked('Priorities', priorities), ...others, consistency].flatMap((one) => sheetLines(one)),
    ...noteLines(warnings, 'warning'),
  ];
}
