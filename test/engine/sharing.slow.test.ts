import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { scratchFolder } from '../support/scratch';
import { sharingSuite } from './sharing';

describe('processes that share a folder', () => sharingSuite(scratchFolder));

describeWith([MONGO], 'processes that share a MongoDB', () => {
  const server = useMongo();
  sharingSuite(() => server.freshUrl());
});
