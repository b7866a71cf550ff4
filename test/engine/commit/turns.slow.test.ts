import { engineOf } from '../../support/engine';
import { open } from '../../support/example';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { scratchFolder } from '../../support/scratch';

/** Each makes one change after another, until all together have made so many. */
async function writeTogether(store: string, writers: number, changes: number, prepare = (_store, _at) => {}) {
  const authorities = await Promise.all(Array.from({ length: writers }, () => open({ store })));
  for (const [at, authority] of authorities.entries()) await authority.createTenant(`t${at}`);
  const stores = authorities.map((authority) => engineOf(authority).store);
  stores.forEach(prepare);
  const appends = stores.map((each) => jest.spyOn(each, 'append'));
  const revisions: number[] = [];
  const made = await Promise.all(
    authorities.map(async (authority, at) => {
      let count = 0;
      while (revisions.length < changes)
        revisions.push((await authority.tenant(`t${at}`).create(`u${count++}@t${at}`)).revision);
      return count;
    }),
  );
  expect(new Set(revisions).size).toBe(revisions.length);
  await engineOf(authorities[0]).refresh();
  for (const [at, count] of made.entries())
    expect((await authorities[0].tenant(`t${at}`).users({ total: true })).total).toBe(count);
  return { made, appends: appends.reduce((sum, spy) => sum + spy.mock.calls.length, 0) / revisions.length };
}

describe('busy writers on one folder', () => {
  test('take turns, so that few appends are lost and each gets its share', async () => {
    const { made, appends } = await writeTogether(scratchFolder(), 4, 480);
    expect(appends).toBeLessThan(1.3);
    expect(Math.min(...made)).toBeGreaterThan(480 / 4 / 4);
  });

  test('one alone draws no ticket, and loses no append', async () => {
    let drawing;
    const { appends } = await writeTogether(scratchFolder(), 1, 50, ({ records }) => {
      drawing = jest.spyOn(records, 'increment');
    });
    expect([appends, drawing.mock.calls.length]).toEqual([1, 0]);
  });

  test('go on beside one that knows no line, as a released process', async () => {
    const { made } = await writeTogether(scratchFolder(), 3, 240, ({ records }, at) => {
      if (at === 0) jest.spyOn(records, 'increment').mockRejectedValue(new Error('no line'));
    });
    expect(Math.min(...made)).toBeGreaterThan(0);
  });

  test('pass the tickets of writers that have died', async () => {
    const store = scratchFolder();
    const { records } = engineOf(await open({ store })).store;
    for (let dead = 0; dead < 50; dead++) await records.increment('writers:tickets', 600_000);
    const { made } = await writeTogether(store, 2, 160);
    expect(Math.min(...made)).toBeGreaterThan(0);
  });
});

describeWith([MONGO], 'busy writers on one MongoDB', () => {
  const server = useMongo();

  test('lose few appends, and none starves', async () => {
    const { made, appends } = await writeTogether(server.freshUrl(), 4, 240);
    expect(appends).toBeLessThan(1.5);
    expect(Math.min(...made)).toBeGreaterThan(10);
  });
});
