import { STUDY_TOTALS } from '#domain';
import { type CheckedDesign, isSweep, isUnsolved, type StudyOutcome, type Sweep, type Unsolved } from '../result.js';

type Cell = string | number | undefined;
type Entry = Unsolved | (CheckedDesign & { status: string; score?: number });

/** One row for each design: the runs of a sweep, or the study's own and those of its front. */
export function figuresOf(findings: StudyOutcome | Sweep): { header: string[]; rows: Cell[][] } {
  const header = [...(isSweep(findings) ? findings.varied : ['design']), 'status', 'score', ...STUDY_TOTALS, 'open'];
  const row = (labels: string[], entry: Entry): Cell[] =>
    isUnsolved(entry)
      ? header.map((_, column) => [...labels, entry.status].at(column))
      : [
          ...labels,
          entry.status,
          entry.score,
          ...STUDY_TOTALS.map((name) => entry.measures[name]),
          entry.openNodes.join(', '),
        ];
  if (isSweep(findings)) return { header, rows: findings.runs.map((run) => row(run.values, run)) };
  const points = (!isUnsolved(findings) && findings.front?.points) || [];
  return {
    header,
    rows: [row(['own'], findings), ...points.map((point, index) => row([`point ${index + 1}`], point))],
  };
}
