// The suites that wait for servers, browsers, installs or many processes. `npm run test:outside` runs them.
import quick from './jest.config.mjs';

export default {
  ...quick,
  testMatch: ['**/*.slow.test.ts'],
  testPathIgnorePatterns: ['/node_modules/'],
  globalTeardown: undefined,
  testTimeout: 180_000,
};
