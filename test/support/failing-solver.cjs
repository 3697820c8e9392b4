// Preloaded into a planner. Its solver threads fail in the way that a file names, for as long as it does.
const { readFileSync, writeFileSync } = require('node:fs');
const { env, kill, pid } = require('node:process');
const { parentPort } = require('node:worker_threads');

const FAILURES = {
  crash() {
    throw new Error('a slip in the solver');
  },
  freeze() {
    writeFileSync(env.LIFELINE_TEST_FAILURE_FILE, '');
    kill(pid, 'SIGSTOP');
  },
  hang() {
    for (;;);
  },
  hoard() {
    for (const hoard = []; ;) hoard.push(new Array(100_000).fill(0.5));
  },
};

if (parentPort) {
  const post = parentPort.postMessage.bind(parentPort);
  // In the midst of a job, just before it would report its first plan.
  parentPort.postMessage = (message) => {
    if (message.kind === 'report') FAILURES[readFileSync(env.LIFELINE_TEST_FAILURE_FILE, 'utf8')]?.();
    post(message);
  };
}
