import { readFileSync } from 'node:fs';
import { isUnsolved, type SolvedStudy, StudySolver } from '#design';
import { readStudy, STUDY_SECONDS } from '#domain';
import { inTurn, printTable, secs } from './report.js';

/** One of `value`, `satisfaction` and `deviations`. Where it is not proven, the optimum lies between it and `bound`. */
interface Expected {
  value?: number;
  satisfaction?: number;
  deviations?: number[];
  bound?: number;
  proven: boolean;
}

const TOLERANCE = { proven: 0.001, other: 0.005, satisfaction: 0.005 };
const MOST_SECONDS = 60;

const read = (name: string): unknown => JSON.parse(readFileSync(`test/cases/studies/${name}.json`, 'utf8'));
const figure = (value: number | null) =>
  value?.toLocaleString('en', { maximumFractionDigits: value < 100 ? 4 : 0 }) ?? '';

/** A result that beats a proven bound is as wrong as one that falls short. */
function meets(result: Pick<SolvedStudy, 'score' | 'deviations'>, expected: Expected): boolean {
  const { score, deviations = [] } = result;
  const { value = NaN, satisfaction, bound, proven } = expected;
  const isNear = (found: number, known: number) => Math.abs(found - known) <= TOLERANCE.proven * known + 1e-6;
  if (expected.deviations) return expected.deviations.every((known, goal) => isNear(deviations[goal], known));
  if (satisfaction !== undefined)
    return score >= satisfaction - TOLERANCE.satisfaction && score <= (bound ?? Infinity) * (1 + TOLERANCE.proven);
  if (proven) return isNear(score, value);
  return score <= value * (1 + TOLERANCE.other) && score >= (bound ?? 0) * (1 - TOLERANCE.proven);
}

/** Solves every study and holds it against its expected value. A miss makes the exit code 1. */
export async function benchStudies(): Promise<void> {
  const began = Date.now();
  const rows = await inTurn(Object.entries(read('expected') as Record<string, Expected>), async ([name, expected]) => {
    const start = Date.now();
    const solver = new StudySolver((error) => console.error(name, error));
    const study = readStudy(read(name));
    const result = await solver.solve(study, { seconds: STUDY_SECONDS }).finally(() => solver.close());
    const seconds = (Date.now() - start) / 1000;
    const isMet = !isUnsolved(result) && meets(result, expected) && seconds <= MOST_SECONDS;
    if (!isMet) process.exitCode = 1;
    const known = figure(expected.value ?? expected.satisfaction ?? expected.deviations?.at(-1) ?? null);
    const found = isUnsolved(result) ? ['', ''] : [figure(result.score), figure(result.bound)];
    return [
      name,
      expected.proven ? known : `${known} (not proven)`,
      ...found,
      result.status,
      isMet ? 'yes' : 'NO',
      secs(seconds),
    ];
  });
  printTable(
    `Design studies, ${STUDY_SECONDS} s`,
    ['Study', 'Expected', 'Score', 'Bound', 'Status', 'Met', 'Took'],
    rows,
  );
  console.log(`\n${secs((Date.now() - began) / 1000)} in all.`);
}
