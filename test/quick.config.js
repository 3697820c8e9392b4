import config from '../jest.config.js';

const WITHOUT_SERVERS = [
  'both-ways',
  'direct-modes',
  'design-rules',
  'live-tours',
  'running-costs',
  'timetables',
  'volume',
  'weight-limits',
  'window',
  'working-hours',
];

// `npm run test:quick`: the unit tests, and the rules end to end. No Postgres, Kafka or browser is started.
export default {
  ...config,
  rootDir: '..',
  testMatch: ['<rootDir>/{apps,libs}/**/*.spec.ts', `<rootDir>/test/{${WITHOUT_SERVERS.join()}}.spec.ts`],
  testPathIgnorePatterns: ['/node_modules/', 'libs/store/'],
  globalSetup: undefined,
  globalTeardown: undefined,
  maxWorkers: 2,
};
