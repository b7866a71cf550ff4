import { LITTLE_ROOM } from '../../support/example';
import { scratchFolder } from '../../support/scratch';
import { conformanceSuite } from './suite';

describe('in memory', () => conformanceSuite(() => ({})));
describe('on the embedded store', () => conformanceSuite(() => ({ store: scratchFolder() })));
describe('with tenants on demand', () => conformanceSuite(() => ({ store: scratchFolder(), onDemand: LITTLE_ROOM })));
