import { Budget, loadHighs, serveJobs } from '#optimize';
import { solveStudy } from './solve-study.js';
import type { StudyJob } from './study-solver.js';
import { studyFront, studyPayoff } from './trade-offs.js';

serveJobs<StudyJob, object>(async ({ study, task, deadline, seed }, report) => {
  const options = { highs: await loadHighs(), budget: Budget.of({ deadline }), seed, onProgress: report };
  if (task.kind === 'solve') report(solveStudy(study, options));
  else if (task.kind === 'front') report(studyFront(study, task, options));
  else report(studyPayoff(study, task.measures, options));
});
