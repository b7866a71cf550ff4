import { roleOn } from 'cttm';
import mongoose from 'mongoose';
import { open } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { docIn, ON_12, openBuilder, viewerOf } from './support';

const HEX = '0123456789abcdef01234567';
const { Decimal128, ObjectId } = mongoose.Types;
const VALUES = [12, '12', '012', 12.5, 13, 'aB3x', 'ab3x', HEX, new ObjectId(HEX), [7, 12], [[12]], null, { a: 12 }];

describeWith([MONGO], 'filter on MongoDB', () => {
  const server = useMongo();
  let connection: mongoose.Connection;
  beforeEach(async () => {
    connection = await mongoose.createConnection(server.freshUrl()).asPromise();
  });
  afterEach(() => connection.close());

  test.each([undefined, { locale: 'en', strength: 1, numericOrdering: true }])(
    'finds just what has allows, with the collation %j',
    async (collation) => {
      const { authority, acme, sparks, shareWithCrew } = await openBuilder();
      for (const id of [12, 'aB3x', HEX]) await shareWithCrew(viewerOf(id));
      await acme.grant(roleOn('viewer#acme', 'folder', 12), { to: 'sam@sparks', when: 'resource.public' });
      await acme.grant(roleOn('viewer#acme', 'doc', 3), { to: 'sam@sparks' });
      await sparks.grant('viewer#sparks', { to: 'crew#sparks' });
      const docs = connection.collection('docs');
      const stored = ['acme', 'ACME', 'sparks', 'other', ['acme'], null].flatMap((tenant) =>
        [...VALUES, Decimal128.fromString('12.0')].flatMap((value) => [
          { tenant, projectId: value },
          { tenant, folderIds: value },
          { tenant, folderIds: [1, value], public: true },
        ]),
      );
      await docs.insertMany(stored.map((doc, _id) => ({ ...doc, _id })) as never);

      const access = await authority.accessOf('sam@sparks');
      const all = await docs.find().sort('_id').toArray();
      const allowed = (...tenants: string[]) =>
        all.filter((resource) => tenants.some((tenant) => access.has(`doc.read%${tenant}`, { resource })));
      const found = (permission: string) => docs.find(access.filter(permission), { collation }).sort('_id').toArray();
      expect(allowed('acme')).toHaveLength(10);
      expect(await found('doc.read%acme')).toEqual(allowed('acme'));
      expect(await found('doc.read%sparks')).toEqual(allowed('sparks'));
      expect(await found('doc.read')).toEqual(allowed('acme', 'sparks'));
      expect([await found('doc.edit'), await found('billing')]).toEqual([[], []]);
    },
  );

  test('has one $in for 10,000 ObjectIds, which an index serves, through Mongoose', async () => {
    const { authority, acme } = await openBuilder();
    const ids = Array.from({ length: 10_100 }, () => new ObjectId());
    await acme.apply(ids.slice(100).map((id) => ({ op: 'grant', what: viewerOf(id), to: 'bob@acme' })));
    const schema = new mongoose.Schema({ tenant: String, projectId: { type: ObjectId, index: true } });
    const Doc = connection.model('Doc', schema);
    await Doc.init();
    await Doc.insertMany(ids.slice(0, 110).map((projectId) => ({ tenant: 'acme', projectId })));

    const access = await authority.accessOf('bob@acme');
    const filter = access.filter('doc.read');
    expect(JSON.stringify(filter).match(/"\w+":\{"\$in"/g)).toEqual(['"tenant":{"$in"', '"projectId":{"$in"']);
    const found = await Doc.find(filter);
    expect(found.map((resource) => access.has('doc.read%acme', { resource }))).toEqual(Array(10).fill(true));
    expect(await Doc.find(filter).explain()).toMatchObject({ executionStats: { totalDocsExamined: 10 } });
  });

  test('is the same from a policy that MongoDB stores, on demand', async () => {
    const store = server.freshUrl();
    const { authority, shareWithCrew } = await openBuilder({ store });
    await shareWithCrew();
    await authority.close();
    const again = await open({ store, onDemand: true });
    expect(await again.check('sam@sparks', 'doc.read%acme', { resource: docIn(12) })).toBe(true);
    expect((await again.tenant('sparks').trusts()).items).toMatchObject([{ scope: [ON_12] }]);
  });
});
