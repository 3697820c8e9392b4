import { page, remark, section, type Sheet, table } from '#report';
import type { Experiment } from '../experiment.js';
import type { Findings } from '../findings.js';
import { sketchOf } from '../runs.js';
import { statedBy } from '../situation.js';
import { comparisonLayout } from './comparison.js';
import type { Layout, Table } from './layout.js';
import { stressLayout } from './stress.js';
import { sweepLayout } from './sweep.js';
import { weakPointsLayout } from './weak-points.js';
import { remarksOn } from './wording.js';

export interface Presentation {
  title: string;
  sheets: Sheet[];
  remarks: string[];
  table: Table;
  html: string;
}

const SUBJECTS = { compare: 'comparison', sweep: 'sweep', stress: 'stress test', 'weak-points': 'weak points' };

function layoutOf(findings: Findings): Layout {
  if (findings.kind === 'stress') return stressLayout(findings);
  if (findings.kind === 'weak-points') return weakPointsLayout(findings);
  return findings.kind === 'sweep' ? sweepLayout(findings) : comparisonLayout(findings);
}

/** The findings for a terminal, as one flat table, and as a page that needs nothing but itself. */
export function present(experiment: Experiment, findings: Findings): Presentation {
  const layout = layoutOf(findings);
  const title = `${findings.name}: ${SUBJECTS[findings.kind]}`;
  const remarks = remarksOn(findings);
  const tables = layout.summary.map((sheet) => section(sheet.title, table(sheet)));
  const details = layout.details(statedBy(sketchOf(experiment, 0)));
  const html = page(title, remark(remarks.join(' ')), tables, details);
  return { title, sheets: layout.summary, remarks, table: layout.table, html };
}
