import base, { SLOW } from '../../jest.config.mjs';

export default {
  ...base,
  rootDir: '../..',
  testMatch: undefined,
  testRegex: SLOW.map((path) => `(?=${path}).*\\.test\\.ts$`),
  testPathIgnorePatterns: ['/node_modules/'],
  testTimeout: 180_000,
};
