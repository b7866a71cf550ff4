/** Suites that wait for servers, browsers, installs or many processes. `npm run test:outside` runs them. */
export const SLOW = [
  '/test/(outside|processes|console|mongo|redis|package|samples|serve)/',
  '/test/.*/(processes|upgrade|mongo|outage|browser|simplesamlphp)\\.test\\.ts$',
  // These run on MongoDB too.
  '/test/(authority/upkeep|cli/commands|conditions/filter|demand/same-answers|sso/ended-sign-ins)\\.test\\.ts$',
];

export default {
  roots: ['<rootDir>/test', '<rootDir>/src', '<rootDir>/middleware'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', ...SLOW],
  testTimeout: 60_000,
  maxWorkers: 2,
  transform: { '\\.[jt]sx?$': ['@swc/jest', { jsc: { target: 'es2022' }, module: { type: 'commonjs' } }] },
  // These are ES modules, which the transform makes fit for `require`.
  transformIgnorePatterns: ['/node_modules/(?!(openid-client|oauth4webapi|jose|@marcbachmann/cel-js)/)'],
  moduleNameMapper: {
    '^cttm$': '<rootDir>/src/index.ts',
    '^cttm/express$': '<rootDir>/middleware/index.ts',
  },
};
