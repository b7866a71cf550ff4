export default {
  roots: ['<rootDir>/test', '<rootDir>/src', '<rootDir>/middleware'],
  testMatch: ['**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '\\.slow\\.test\\.ts$'],
  globalTeardown: '<rootDir>/test/support/left-out.mjs',
  // A global is slow to look up in Jest's sandbox, and each hash of a name calls Math.imul.
  sandboxInjectedGlobals: ['Math'],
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
