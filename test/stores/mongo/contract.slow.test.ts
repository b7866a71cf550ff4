import { openMongoStore } from '../../../src/stores/mongo/store';
import { conformanceSuite } from '../../policy/conformance/suite';
import { storeSuite } from '../suite';
import { LITTLE_ROOM } from '../../support/example';
import { isSettled, MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { eventually } from '../../support/scratch';

describeWith([MONGO], 'the MongoDB store', () => {
  const server = useMongo();

  describe('keeps the contract', () => {
    let url: string;
    storeSuite(
      () => openMongoStore((url = server.freshUrl()), 'cttm', (error) => expect(error).toBeUndefined()),
      () => eventually(async () => expect(await isSettled(url)).toBe(true)),
    );
  });

  describe('passes the worked cases', () => {
    conformanceSuite(() => ({ store: server.freshUrl() }));
  });

  describe('passes them with tenants on demand', () => {
    conformanceSuite(() => ({ store: server.freshUrl(), onDemand: LITTLE_ROOM }));
  });
});
