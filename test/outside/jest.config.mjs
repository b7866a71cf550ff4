import base from '../../jest.config.mjs';

// Tests against others' real servers, which take minutes to fetch and start. `npm test` leaves them out.
export default {
  ...base,
  rootDir: '../..',
  roots: ['<rootDir>/test/outside'],
  testPathIgnorePatterns: [],
  testTimeout: 180_000,
  maxWorkers: 1,
};
