import { setTimeout as sleep } from 'node:timers/promises';
import { refusal } from '../support/example';
import { eventually } from '../support/scratch';
import { agreedFacts, DISCOUNT, seed, SHARE, SHARED, startApp, UNSHARE } from '../support/apps';

const ROUNDS = 10;

/** What must hold of any store that several processes share. `freshStore` names an empty one. */
export function sharingSuite(freshStore: () => string) {
  async function twoApps() {
    const options = { store: freshStore() };
    const [a, b] = await Promise.all([startApp(options), startApp(options)]);
    await seed(a);
    return { options, a, b };
  }

  test('racing writers never break a rule together', async () => {
    const { options, a, b } = await twoApps();

    for (let round = 0; round < ROUNDS; round++) {
      await a.as('AVIS', 'trust', 'UTSA', 'gamma');
      const [granted, removed] = await Promise.allSettled([b.as(...SHARE), a.as('AVIS', 'untrust', 'UTSA', 'gamma')]);
      expect(removed.status).toBe('fulfilled');
      if (granted.status === 'rejected') expect(granted.reason).toMatchObject(refusal('no_trust', 'AVIS'));
      // A grant that had survived would wake now.
      const { revision } = await a.as('AVIS', 'trust', 'UTSA', 'gamma');
      expect(await b.check(...DISCOUNT, { atLeast: revision })).toBe(false);
    }

    for (let round = 0; round < ROUNDS; round++) {
      const [x, y] = [`x${round}#AVIS`, `y${round}#AVIS`];
      await Promise.all([a.as('AVIS', 'create', x), b.as('AVIS', 'create', y)]);
      const results = await Promise.allSettled([
        a.as('AVIS', 'grant', x, { to: y }),
        b.as('AVIS', 'grant', y, { to: x }),
      ]);
      expect(results.filter(({ status }) => status === 'rejected')).toMatchObject([{ reason: refusal('cycle', x) }]);
    }

    const burst = (app, label) => Array.from({ length: 50 }, (_, at) => app.as('AVIS', 'create', `${label}${at}@AVIS`));
    const created = await Promise.all([...burst(a, 'a'), ...burst(b, 'b')]);
    expect(new Set(created.map(({ revision }) => revision)).size).toBe(100);

    const facts = await agreedFacts(options, [a, b]);
    expect(facts).not.toContainEqual(SHARED);
    expect(facts.filter(({ what }) => /^[xy]/.test(what))).toHaveLength(ROUNDS);
    expect(facts.filter(({ name }) => /^[ab]\d+@/.test(name))).toHaveLength(100);
  });

  test('a revoke sent to a lagging process revokes, and reaches the others unasked', async () => {
    const { options, a, b } = await twoApps();
    b.pause();
    const granted = await a.as(...SHARE);
    expect(await a.check(...DISCOUNT)).toBe(true);
    const revoking = b.as(...UNSHARE);
    b.resume();
    expect(await revoking).toEqual({ revision: granted.revision + 1, changed: true });
    await eventually(async () => expect(await a.check(...DISCOUNT)).toBe(false));
    expect(await agreedFacts(options, [a, b])).not.toContainEqual(SHARED);

    const { revision } = await a.as(...SHARE);
    expect(await b.check(...DISCOUNT, { atLeast: revision })).toBe(true);
    await expect(b.check(...DISCOUNT, { atLeast: revision + 1 })).rejects.toMatchObject(
      refusal('invalid', `There is no revision ${revision + 1}`),
    );
  });

  test.each([3, 5_000])('after kill -9, a batch of %d is whole or absent, and there if acknowledged', async (size) => {
    const options = { store: freshStore() };
    const survivor = await startApp(options);
    await seed(survivor);
    const acknowledged: string[] = [];
    for (const [label, delayMs] of Object.entries({ p: 0, q: 15, r: 60 })) {
      const victim = await startApp(options);
      const writing = victim.ask('writeBatches', label, size).catch((error) => error.message);
      await eventually(() => expect(victim.acknowledged).not.toEqual([]));
      await sleep(delayMs);
      await victim.kill();
      expect(await writing).toBe('The process ended with SIGKILL.');
      acknowledged.push(...victim.acknowledged);
      await survivor.as('AVIS', 'create', `after-${label}#AVIS`);
    }

    const sizes: Record<string, number> = {};
    for (const { name } of await agreedFacts(options, [survivor])) {
      const batch = /^([pqr]\d+)\./.exec(name)?.[1];
      if (batch) sizes[batch] = (sizes[batch] ?? 0) + 1;
    }
    expect(new Set(Object.values(sizes))).toEqual(new Set([size]));
    expect(Object.keys(sizes)).toEqual(expect.arrayContaining(acknowledged));
  });
}
