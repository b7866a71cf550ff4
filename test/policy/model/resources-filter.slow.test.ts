import fc from 'fast-check';
import mongoose from 'mongoose';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { pick, TENANTS, USERS } from './histories';
import { NaiveResources } from './naive-resources';
import { play, runs } from './play';
import { resource, resourceHistory } from './resource-histories';

jest.setTimeout(3_600_000);

describeWith([MONGO], 'filter on MongoDB', () => {
  const server = useMongo();

  test('finds what has and the naive model allow, for one tenant and for all', async () => {
    const connection = await mongoose.createConnection(server.freshUrl()).asPromise();
    // A collection holds each _id once, so each resource has a field of its own to be told by.
    const collections = [0, 1, 2, 3].map((at) => connection.collection(`resources${at}`));
    const stored = [];
    for (const [at, collection] of collections.entries()) {
      const drawn = fc.sample(resource, { seed: runs().seed + at, numRuns: 60 });
      const isFirst = (each, index) => drawn.findIndex(({ _id }) => _id === each._id) === index;
      await collection.insertMany(drawn.map((each, n) => ({ ...each, n, _id: isFirst(each, n) ? each._id : 100 + n })));
      stored.push(await collection.find().sort('n').toArray());
    }

    let found = 0;
    async function compare(model, access, user, context, at) {
      const chains = model.chainsOf(user);
      for (const name of ['q', 'k']) {
        const ofEach = TENANTS.map((tenant) => [`${name}%${tenant}`, [`${name}%${tenant}`]]);
        for (const [asked, permissions] of [...ofEach, [name, ofEach.map(([permission]) => permission)]]) {
          const ending = chains.filter((chain) => permissions.includes(chain.at(-1).what));
          const expected = stored[at].filter((resource) =>
            ending.some((chain) => model.counts(chain, { resource, context })),
          );
          const had = stored[at].filter((resource) => permissions.some((each) => access.has(each, { resource })));
          expect(had).toEqual(expected);
          expect(await collections[at].find(access.filter(asked)).sort('n').toArray()).toEqual(expected);
          found += expected.length;
        }
      }
    }

    const property = fc.asyncProperty(resourceHistory, pick(undefined, { mfa: true }), ({ opening, steps }, context) =>
      play(
        [...opening, ...steps],
        async ({ model, authority, advance, steps: all }) => {
          for (const [at, step] of all.entries()) {
            await advance(step);
            if (at < opening.length || at % 11 !== 0) continue;
            for (const user of USERS)
              await compare(model, await authority.accessOf(user, { context }), user, context, at % collections.length);
          }
        },
        {},
        new NaiveResources(),
      ),
    );
    await fc.assert(property, { ...runs(0.2), endOnFailure: true }).finally(() => connection.close());
    expect(found).toBeGreaterThan(100 * runs(0.2).numRuns);
  });
});
