import config from '../../jest.config.js';

// `npm run chaos`. Each file starts the brokers that it needs.
export default {
  ...config,
  rootDir: '../..',
  testMatch: ['<rootDir>/test/chaos/{long,shared-cluster,lost-postgres}.ts'],
  maxWorkers: 1,
  globalSetup: '<rootDir>/test/support/start-postgres.js',
  globalTeardown: '<rootDir>/test/support/stop-postgres.js',
};
