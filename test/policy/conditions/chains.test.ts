// access.filter against access.has, from random policies down to MongoDB.
import { CttmError, openAuthority } from 'cttm';
import fc from 'fast-check';
import mongoose, { type Connection, Schema } from 'mongoose';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { condition, context, document } from './arbitraries';
import { HEX, NOW, runs } from './support';

jest.setTimeout(3_600_000);

const USERS = ['ann@AVIS', 'bob@UTSA', 'carol@HERTZ'];
const ROLES = ['clerk#AVIS', 'customer#AVIS', 'student#UTSA', 'driver#HERTZ'];
const RENT = 'rent%AVIS';
const homeOf = (name: string) => name.split(/[@#%]/)[1]!;

const when = fc.oneof(
  { weight: 8, arbitrary: fc.constant(undefined) },
  { weight: 2, arbitrary: condition },
  {
    weight: 3,
    arbitrary: fc.constantFrom(
      'has(resource.a)',
      '!has(resource.b)',
      'resource.a != null',
      'resource.a == user.attributes.id || resource.b != null',
      'user.attributes.id != "" && has(resource.b)',
      'has(context.a)',
      'user.tenant != "HERTZ"',
    ),
  },
);

// Each trust and grant is there or not, with a condition or not. HERTZ reaches AVIS only as a third tenant.
const TRUSTS = [
  ['AVIS', 'UTSA', 'alpha'],
  ['AVIS', 'UTSA', 'gamma'],
  ['UTSA', 'AVIS', 'beta'],
  ['UTSA', 'HERTZ', 'gamma'],
  ['AVIS', 'HERTZ', 'alpha'],
  ['AVIS', 'HERTZ', 'gamma'],
] as const;
const GRANTS = [
  ['AVIS', RENT, 'customer#AVIS'],
  ['AVIS', RENT, 'ann@AVIS'],
  ['AVIS', RENT, 'student#UTSA'],
  ['AVIS', RENT, 'tenant.everyone#UTSA'],
  ['AVIS', 'customer#AVIS', 'clerk#AVIS'],
  ['AVIS', 'clerk#AVIS', 'ann@AVIS'],
  ['AVIS', 'clerk#AVIS', 'bob@UTSA'],
  ['AVIS', 'customer#AVIS', 'student#UTSA'],
  ['UTSA', 'customer#AVIS', 'student#UTSA'],
  ['UTSA', 'student#UTSA', 'bob@UTSA'],
  ['HERTZ', 'student#UTSA', 'driver#HERTZ'],
  ['HERTZ', 'driver#HERTZ', 'carol@HERTZ'],
] as const;

const oneFor = (items: readonly unknown[]) =>
  fc.array(fc.option(fc.record({ when }, { noNullPrototype: true }), { freq: 10 }), {
    minLength: items.length,
    maxLength: items.length,
  });
const policy = fc.record({ trusts: oneFor(TRUSTS), grants: oneFor(GRANTS), inCatalog: when, isShared: fc.boolean() });

async function build({ trusts, grants, inCatalog, isShared }) {
  const authority = await openAuthority({ now: () => NOW });
  const clerk = { permissions: [{ name: 'rent', when: inCatalog }] };
  await authority.defineCatalog({ permissions: ['rent'], roles: { clerk } });
  for (const user of USERS) await authority.createTenant(homeOf(user));
  for (const name of [...USERS, ...ROLES.slice(1)]) await authority.tenant(homeOf(name)).create(name);
  for (const user of USERS) {
    const home = authority.tenant(homeOf(user));
    await home.updateUser(user, { attributes: { id: HEX, groups: ['a', 'b'] } });
    if (isShared && home.name !== 'AVIS') await home.shareAttributes('AVIS', ['id']);
  }
  for (const [at, [trustor, trustee, type]] of TRUSTS.entries()) {
    if (!trusts[at]) continue;
    await authority.tenant(trustor).trust(trustee, type, trusts[at]);
    await authority.tenant(trustee).accept(trustor, type);
  }
  for (const [at, [issuer, what, to]] of GRANTS.entries()) {
    try {
      if (grants[at]) await authority.tenant(issuer).grant(what, { to, ...grants[at] });
    } catch (error) {
      if (!(error instanceof CttmError) || error.code !== 'no_trust') throw error;
    }
  }
  return authority;
}

describeWith([MONGO], 'on MongoDB', () => {
  const server = useMongo();
  let connection: Connection;
  beforeAll(async () => void (connection = await mongoose.createConnection(server.freshUrl()).asPromise()));
  afterAll(() => connection?.close());

  test('filter finds exactly what has allows, over random chains, trusts, active roles and contexts', async () => {
    const Car = connection.model('Car', new Schema({ _id: Number, a: Schema.Types.Mixed }, { strictQuery: true }));
    const documents = fc.sample(document, { ...runs(1), numRuns: 60 });
    await connection.collection<{ _id: number }>('cars').insertMany(documents.map((each, _id) => ({ _id, ...each })));
    const cars = await Car.find().sort('_id').lean();
    const partly = new Map(USERS.map((user) => [user, 0]));

    await fc.assert(
      fc.asyncProperty(policy, context, fc.subarray(ROLES, { minLength: 1 }), async (stated, context, some) => {
        const authority = await build(stated);
        for (const user of USERS) {
          for (const roles of [undefined, some]) {
            const access = await authority.accessOf(user, { context, roles });
            const allowed = cars.filter((resource) => access.has(RENT, { resource })).map(({ _id }) => _id);
            const found = await Car.find(access.filter(RENT)).sort('_id').select('_id').lean();
            expect([user, roles, found.map(({ _id }) => _id)]).toEqual([user, roles, allowed]);
            if (allowed.length > 0 && allowed.length < cars.length) partly.set(user, partly.get(user)! + 1);
          }
        }
        await authority.close();
      }),
      runs(1),
    );
    // Filters that find all or nothing would show little.
    expect(Math.min(...partly.values())).toBeGreaterThan(0);
  });
});
