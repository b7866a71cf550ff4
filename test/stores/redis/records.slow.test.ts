import type { Records } from '../../../src/stores/store';
import { recordsSuite } from '../suite';
import { engineOf } from '../../support/engine';
import { open } from '../../support/example';
import { describeWith } from '../../support/programs';
import { REDIS, useRedis } from '../../support/redis';

describeWith([REDIS], 'records in Redis', () => {
  const redis = useRedis();
  let records: Records;
  beforeEach(async () => {
    records = engineOf(await open({ redis: redis.url })).records;
  });

  recordsSuite(() => records);
});
