import { placeNames, type Scenario } from '#domain';
import { html as markup, page, remark, section, type Sheet, table } from '#report';
import type { Experiment } from '../experiment.js';
import type { Findings } from '../findings.js';
import { sketchOf } from '../runs.js';
import { statedBy } from '../situation.js';
import { answerOf } from './answer.js';
import { comparisonLayout } from './comparison.js';
import type { Layout, Table } from './layout.js';
import { partNames } from './names.js';
import { premisesOf } from './premises.js';
import { stressLayout } from './stress.js';
import { sweepLayout } from './sweep.js';
import { weakPointsLayout } from './weak-points.js';
import { remarksOn } from './wording.js';

export interface Presentation {
  title: string;
  /** The finding in a sentence, which comes first. */
  answer: string;
  sheets: Sheet[];
  remarks: string[];
  table: Table;
  html: string;
}

const SUBJECTS = { compare: 'comparison', sweep: 'sweep', stress: 'stress test', 'weak-points': 'weak points' };

function layoutOf(findings: Findings, scenario: Scenario): Layout {
  if (findings.kind === 'stress') return stressLayout(findings);
  if (findings.kind === 'weak-points') return weakPointsLayout(findings, partNames(scenario));
  return findings.kind === 'sweep' ? sweepLayout(findings) : comparisonLayout(findings, placeNames(scenario));
}

/** The findings for a terminal, as one flat table, and as a page that needs nothing but itself. */
export function present(experiment: Experiment, findings: Findings): Presentation {
  const situation = sketchOf(experiment, 0);
  const scenario = { ...statedBy(situation), roads: situation.scenario.roads };
  const layout = layoutOf(findings, scenario);
  const title = `${findings.name}: ${SUBJECTS[findings.kind]}`;
  const remarks = remarksOn(findings);
  const tables = layout.summary.map((sheet) => section(sheet.title, table(sheet)));
  const answer = answerOf(findings, partNames(scenario));
  const method = [premisesOf(findings, scenario), section('Method', remark(remarks.join(' ')))];
  const html = page(title, markup`<p><strong>${answer}</strong></p>`, tables, layout.details(scenario), method);
  return { title, answer, sheets: layout.summary, remarks, table: layout.table, html };
}
