import config from '../../jest.config.js';

// `npm run chaos`. The run starts its own Postgres and Kafka.
export default {
  ...config,
  rootDir: '../..',
  testMatch: ['<rootDir>/test/chaos/long.ts'],
  globalSetup: undefined,
  globalTeardown: undefined,
};
