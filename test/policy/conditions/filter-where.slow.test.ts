import { openAuthority } from 'cttm';
import { createGuard } from 'cttm/express';
import express from 'express';
import request from 'supertest';
import { refusal } from '../../support/example';
import { MONGO, useMongo } from '../../support/mongo';
import { describeWith } from '../../support/programs';
import { HEX, MONGOOSES } from './support';

const EDIT = 'edit%acme';
let authority;
/** Ann may edit her own documents, the boss all, and the guest none. */
let [ann, boss, guest] = [];

beforeAll(async () => {
  authority = await openAuthority();
  const acme = await authority.createTenant('acme');
  for (const name of [EDIT, 'ann@acme', 'boss@acme', 'guest@acme']) await acme.create(name);
  await acme.grant(EDIT, { to: 'ann@acme', when: 'resource.owner == user.name' });
  await acme.grant(EDIT, { to: 'boss@acme' });
  [ann, boss, guest] = await Promise.all(['ann', 'boss', 'guest'].map((name) => authority.accessOf(`${name}@acme`)));
});
afterAll(() => authority.close());

test('filter can be passed to map', () => {
  expect([EDIT, EDIT].map(ann.filter)).toEqual([ann.filter(EDIT), ann.filter(EDIT)]);
});

describeWith([MONGO], 'on MongoDB', () => {
  const server = useMongo();

  describe.each(MONGOOSES)('through %s', (_, mongoose) => {
    let [connection, Doc] = [];
    const found = async (query) => (await query).map(({ _id }) => _id).sort();
    beforeAll(async () => {
      connection = await mongoose.createConnection(server.freshUrl()).asPromise();
      const paths = { _id: Number, tenant: String, pages: Number, by: mongoose.Schema.ObjectId, title: String };
      const schema = new mongoose.Schema({ ...paths, next: { type: Number, ref: 'Doc' } }).index({ title: 'text' });
      Doc = connection.model('Doc', schema);
      await Doc.init();
      await Doc.collection.insertMany([
        { _id: 0, tenant: 'acme', owner: 'ann@acme', pages: 1, by: new mongoose.Types.ObjectId(HEX), next: 2 },
        { _id: 1, tenant: 'acme', owner: 'ann@acme', pages: 2, title: 'plan' },
        { _id: 2, tenant: 'acme', owner: 'boss@acme', pages: 2, title: 'plan' },
        { _id: 3, tenant: 'other', owner: 'ann@acme', pages: 2 },
      ]);
    });
    afterAll(() => connection.close());

    test.each([
      [undefined, [0, 1, 3], [0, 1, 2, 3]],
      [{}, [0, 1, 3], [0, 1, 2, 3]],
      [{ $and: [{ tenant: 'acme' }, { pages: 2 }] }, [1], [1, 2]],
      [{ $or: [{ pages: 1 }, { _id: 2 }] }, [0], [0, 2]],
      [{ $nor: [{ pages: 1 }], _id: { $lt: 3 } }, [1], [1, 2]],
      [{ owner: 'boss@acme' }, [], [2]],
      [{ $text: { $search: 'plan' } }, [1], [1, 2]],
      [Object.assign(Object.create(null), { tenant: 'other' }), [3], [3]],
    ])('%j only narrows', async (where, hers, his) => {
      for (const [access, ids] of [
        [ann, hers],
        [boss, his],
        [guest, []],
      ]) {
        expect(await found(Doc.find(access.filter(EDIT, where)))).toEqual(ids);
        expect(await found(Doc.collection.find(access.filter(EDIT, where)).toArray())).toEqual(ids);
        expect(await found(Doc.aggregate([{ $match: access.filter(EDIT, where) }]))).toEqual(ids);
      }
    });

    test("the app's query is cast, and is left as it was", async () => {
      const where = { pages: '1', by: HEX };
      expect(await found(Doc.find(ann.filter(EDIT, where)))).toEqual([0]);
      expect(where).toEqual({ pages: '1', by: HEX });
      await expect(Doc.find(ann.filter(EDIT, { by: 'x' }))).rejects.toMatchObject({ name: 'CastError' });
    });

    test("sanitizeFilter applies to the app's query alone", async () => {
      const sanitized = (where) => Doc.find(ann.filter(EDIT, where)).setOptions({ sanitizeFilter: true });
      expect(await found(sanitized({ tenant: 'acme' }))).toEqual([0, 1]);
      expect(await found(sanitized({ pages: mongoose.trusted({ $gt: 1 }) }))).toEqual([1, 3]);
      await expect(sanitized({ tenant: { $ne: null } })).rejects.toMatchObject({ name: 'CastError' });
    });

    test("strictQuery applies to the app's query alone", async () => {
      const strictly = (strictQuery, access, where) => Doc.find(access.filter(EDIT, where)).setOptions({ strictQuery });
      expect(await found(strictly(true, ann, { unknown: 1 }))).toEqual([0, 1, 3]);
      expect(await found(strictly(true, guest, { unknown: 1 }))).toEqual([]);
      expect(await found(strictly('throw', ann, { pages: 2 }))).toEqual([1, 3]);
      await expect(strictly('throw', ann, { unknown: 1 })).rejects.toMatchObject({ name: 'StrictModeError' });
    });

    test('what is no plain query is refused, whoever asks', () => {
      const objects = [[], new Map(), new Date(), Promise.resolve({}), new mongoose.Types.ObjectId(), new Doc()];
      for (const where of [null, HEX, 0, 1, false, () => ({}), Doc.find(), ...objects]) {
        for (const access of [ann, boss, guest]) {
          expect(() => access.filter(EDIT, where)).toThrow(expect.objectContaining(refusal('invalid', 'plain object')));
        }
      }
    });

    test("a request's access joins it too, and another permission's filter", async () => {
      const guard = createGuard(authority, { user: () => 'boss@acme' });
      const app = express().get('/:tenant', guard.identify(), async ({ access }, res) => {
        res.json(await found(Doc.find(access.filter(EDIT, ann.filter(EDIT, { tenant: access.tenant })))));
      });
      await request(app).get('/ACME').expect(200, [0, 1]);
    });

    test('populate and upsert are not guarded, as the docs say', async () => {
      const first = () => Doc.findOne(ann.filter(EDIT, { _id: 0 }));
      expect((await first().populate('next')).next._id).toBe(2);
      expect((await first().populate({ path: 'next', match: ann.filter(EDIT) })).next).toBeNull();
      await Doc.updateOne(guest.filter(EDIT, { tenant: 'acme' }), { pages: 9 }, { upsert: true });
      expect((await Doc.deleteOne({ pages: 9 })).deletedCount).toBe(1);
    });
  });
});
