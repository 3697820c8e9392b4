import type { Study } from '#domain';
import {
  bars,
  chart,
  type Content,
  facts,
  html,
  page,
  paletteOf,
  remark,
  section,
  type Series,
  type Sheet,
  table,
  warning,
} from '#report';
import { type Front, isSweep, isUnsolved, type SolvedStudy, type StudyOutcome, type Sweep } from '../result.js';
import { networkSheets } from './network-sheets.js';
import {
  conflictSheet,
  frontSheet,
  goalSheet,
  measureSheet,
  payoffSheet,
  sweepFailures,
  sweepSheet,
} from './sheets.js';
import { studyMap } from './study-map.js';
import { amount, degree, headline, methodOf, percent, scoreName, titleOf, withUnit } from './wording.js';

const KEY_MEASURES = ['hours', 'co2Kg', 'unmet', 'facilities'];

const shown = (sheet: Sheet, ...above: Content[]) => sheet.rows.length > 0 && section(sheet.title, above, table(sheet));

const answer = (study: Study, findings: StudyOutcome | Sweep) =>
  html`<p><strong>${headline(study, findings)}</strong></p>`;

/** A page that needs no other file and no network. */
export function reportOn(study: Study, findings: StudyOutcome | Sweep): string {
  return isSweep(findings) ? sweepReport(study, findings) : studyReport(study, findings);
}

function studyReport(study: Study, outcome: StudyOutcome): string {
  const [verdict, method] = [answer(study, outcome), section('Method', remark(methodOf(study, outcome)))];
  if (isUnsolved(outcome))
    return page(titleOf(study), verdict, warning(outcome.message), shown(conflictSheet(outcome)), method);
  const { measures, indicators, goals = [], front, notes } = outcome;
  const colourOf = paletteOf(study.links.map(({ mode }) => mode));
  const { modes, ...details } = networkSheets(study, outcome);
  const key = ['cost', ...KEY_MEASURES.filter((name) => measures[name])];
  const satisfied = goals.flatMap(({ measure, satisfaction }) =>
    satisfaction === undefined ? [] : { label: measure, share: satisfaction, text: degree(satisfaction) },
  );
  const shares = indicators.modeShares.map(({ mode, share }) => ({
    label: mode,
    share,
    text: percent(share),
    colour: colourOf(mode),
  }));
  return page(
    titleOf(study),
    verdict,
    notes.map(warning),
    facts(key.map((name) => ({ label: withUnit(study, name), value: amount(measures[name]) }))),
    studyMap(study, outcome, colourOf),
    front
      ? shown(frontSheet(study, front), frontChart(study, front, outcome))
      : remark('Ask for a front (--front) to see what one measure costs in another.'),
    shown(goalSheet(outcome), bars(satisfied)),
    shown(modes, bars(shares)),
    [measureSheet(study, outcome), payoffSheet(outcome), ...Object.values(details)].map((sheet) => shown(sheet)),
    method,
  );
}

function frontChart(study: Study, { between, points }: Front, chosen: SolvedStudy): Content {
  const at = (measures: Record<string, number>) => ({
    x: measures[between[0]],
    y: measures[between[1]],
    tip: between.map((name) => `${name} ${amount(measures[name])}`).join(', '),
  });
  const series: Series[] = [
    {
      name: 'designs on the front',
      style: 'line',
      points: points.map(({ measures }, index) => ({ ...at(measures), label: String(index + 1) })),
    },
    { name: "the study's own design", style: 'rings', points: [at(chosen.measures)] },
  ];
  return chart({ xTitle: withUnit(study, between[0]), yTitle: withUnit(study, between[1]), series });
}

function sweepReport(study: Study, sweep: Sweep): string {
  const sheet = sweepSheet(study, sweep);
  return page(
    titleOf(study),
    answer(study, sweep),
    sweepChart(study, sweep),
    shown(sheet),
    sweepFailures(sweep).map(warning),
  );
}

/** The score against the first swept figure, with a line for each setting of the others; else as bars. */
function sweepChart(study: Study, { varied, runs }: Sweep): Content {
  const solved = runs.flatMap((run) => (isUnsolved(run) ? [] : run));
  if (!solved.length) return undefined;
  const yTitle = withUnit(study, scoreName(study));
  const isFactor = solved.every(({ values }) => /^x[\d.]/i.test(values[0]));
  const position = (value: string) => Number(isFactor ? value.slice(1) : value);
  if (solved.some(({ values }) => Number.isNaN(position(values[0])))) {
    const most = Math.max(...solved.map(({ score }) => Math.abs(score))) || 1;
    return section(
      yTitle,
      bars(
        solved.map(({ values, score }) => ({
          label: values.join(', '),
          share: Math.abs(score) / most,
          text: amount(score),
        })),
      ),
    );
  }
  const nameOf = (values: string[]) =>
    varied
      .map((name, index) => `${name}=${values[index]}`)
      .slice(1)
      .join(' ') || yTitle;
  const series = [...new Set(solved.map(({ values }) => nameOf(values)))].map((name): Series => {
    const points = solved
      .filter(({ values }) => nameOf(values) === name)
      .map(({ values, score }) => ({ x: position(values[0]), y: score, tip: amount(score) }));
    return { name, style: 'line', points: points.sort((a, b) => a.x - b.x) };
  });
  return section(
    `${yTitle} against ${varied[0]}`,
    chart({ xTitle: isFactor ? `factor on ${varied[0]}` : varied[0], yTitle, series }),
  );
}
