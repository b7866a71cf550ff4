import { mongo } from 'mongoose';
import { create } from '../../support/changes';
import { engineOf } from '../../support/engine';
import { LITTLE_ROOM, open, refusal } from '../../support/example';
import { MONGO, restore, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { fileOfFormat, folderOfFormat } from '../../support/released-stores';
import { eventually } from '../../support/scratch';
import { numbered } from './support';

function upgradeSuite(storeOfFormat1: () => Promise<string>, userCount: number) {
  test('format 1 is held whole, and an upgrade that is interrupted goes on when it is repeated', async () => {
    const where = { store: await storeOfFormat1(), onDemand: LITTLE_ROOM };
    const first = await open(where);
    expect(engineOf(first).view.gaps).toBeUndefined();
    const users = numbered('u'.repeat(200), userCount).map((user) => `${user}@UTSA`);
    await first.tenant('UTSA').apply(create(...users));

    const heard: { done: number; total: number }[] = [];
    const stop = (progress) => {
      heard.push(progress);
      throw new Error('Interrupted.');
    };
    await expect(first.upgrade({ onProgress: stop })).rejects.toThrow();
    expect(heard[0].done).toBeLessThan(heard[0].total);
    await first.close();

    const second = await open(where);
    expect(await second.check('bob@UTSA', 'library%UTSA')).toBe(true);
    await second.tenant('UTSA').apply([users[0], users.at(-1), 'bob@UTSA'].map((name) => ({ op: 'remove', name })));
    expect(await second.upgrade()).toMatchObject({ changed: false });
    await eventually(() => expect(engineOf(second).view.gaps).toBeDefined());

    const lean = await open(where);
    expect(await lean.exportPolicy()).toBe(await (await open({ store: where.store })).exportPolicy());
    expect(await lean.check('bob@UTSA', 'library%UTSA')).toBe(false);
    expect(engineOf(lean).view.gaps).toBeDefined();
  });
}

test('onProgress must be a function', async () => {
  await expect((await open()).upgrade({ onProgress: true } as object)).rejects.toMatchObject(refusal('invalid'));
});

describe('a folder', () => upgradeSuite(async () => folderOfFormat(1), 1_500));

describeWith([MONGO], 'MongoDB', () => {
  const server = useMongo();
  upgradeSuite(async () => {
    const store = server.freshUrl();
    await restore(store, mongo.BSON.EJSON.parse(fileOfFormat(1, 'mongo.json.gz').toString()));
    return store;
  }, 600);
});
