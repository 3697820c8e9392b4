import config from '../jest.config.js';

const WITHOUT_SERVERS = [
  'both-ways',
  'direct-modes',
  'design-rules',
  'running-costs',
  'timetables',
  'volume',
  'weight-limits',
  'window',
  'working-hours',
];

const NEED_POSTGRES = ['libs/store/', 'apps/gateway/src/decision-feed.spec.ts', 'libs/service/src/access/gate.spec.ts'];
const SLOW = ['policies/policies.spec', 'round-trip.spec', 'fair-shares.spec'];

// `npm run test:quick`: the unit tests, and the rules end to end. No Postgres, Kafka or browser is started.
export default {
  ...config,
  rootDir: '..',
  testMatch: ['<rootDir>/{apps,libs}/**/*.spec.ts', `<rootDir>/test/{${WITHOUT_SERVERS.join()}}.spec.ts`],
  testPathIgnorePatterns: ['/node_modules/', ...NEED_POSTGRES, ...SLOW],
  globalSetup: undefined,
  globalTeardown: undefined,
  maxWorkers: 2,
};
