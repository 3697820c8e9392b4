import { wholeHorizon } from '#planning';
import { type LifelineRun, type PlanRequest, type Run, strictPlanner } from './run.js';

const { scenario, seconds, seed, without } = await new Promise<PlanRequest>((resolve) =>
  process.once('message', resolve),
);
const planner = strictPlanner();
const curve: Run['curve'] = [];
const { plan } = await planner.plan(wholeHorizon(scenario), {
  seconds,
  seed,
  without,
  onProgress: (progress) => curve.push([progress.seconds, progress.report.standing.values.at(-1) ?? NaN]),
});
await planner.close();
const { measures, score, bound, bounds, status } = plan;
const peakMb = process.resourceUsage().maxRSS / 1024;
const run: LifelineRun = { curve, peakMb, measures, score, bound, bounds, status, seconds: plan.seconds };
process.send?.(run, () => process.disconnect());
