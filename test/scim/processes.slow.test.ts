import { type ChildProcess, fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { scimRouter } from 'cttm/express';
import { serve } from '../sso/app';
import { encode, idIn, messageIn, responseXml } from '../sso/provider';
import { Visitor } from '../sso/visitor';
import { open } from '../support/example';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { eventually, scratchFolder } from '../support/scratch';
import { clientAt, ENTERPRISE, openScim, setActive } from './support';

const baseUrl = 'https://paas.example/sso';
let child: ChildProcess | undefined;
afterEach(async () => void (child?.kill() && (await once(child, 'exit'))));

function suite(freshStore: () => string) {
  test.each([undefined, true] as const)(
    'users, indexes and tombstones come back from the store, with onDemand %s',
    async (onDemand) => {
      const store = freshStore();
      const { authority, scim, key } = await openScim({ authority: { store } });
      const extension = { [ENTERPRISE]: { manager: { value: 'm', $ref: '../Users/m' } } };
      const id = await scim.user('dave', extension);
      await scim.must('DELETE', `/Users/${await scim.user('bob')}`);
      await authority.close();
      const site = await serve(await open({ store, onDemand }), { host: (app, again) => app.use(scimRouter(again)) });
      const later = clientAt(`${site.origin}/tenants/UTSA/scim/v2`, key);
      expect((await later.must('GET', '/Users')).Resources).toMatchObject([{ id, ...extension }]);
      expect(await later.find('/Users', 'userName eq "dave"')).toEqual([id]);
      expect(await site.failureOn((await site.signIn()).page)).toMatchObject({ cause: 'deprovisioned' });
    },
  );

  test("deactivating Bob ends his session, his key and AVIS's discount in another process", async () => {
    const store = freshStore();
    const { utsa, scim, keys, shareDiscount } = await openScim({ authority: { store } });
    await shareDiscount();
    const { key } = await utsa.issueKey('bob@UTSA');
    const resource = `/Users/${await scim.user('bob')}`;
    child = fork(join(__dirname, 'app-process.cjs'), [JSON.stringify({ store, baseUrl })], { execArgv: [] });
    const [other] = await once(child, 'message');

    const bob = new Visitor();
    async function signIn() {
      const requestId = idIn(messageIn((await bob.send(`${other}/sso/UTSA/login`)).location!));
      const SAMLResponse = encode(responseXml(`${baseUrl}/UTSA`, { keys, requestId }));
      return bob.send((await bob.postAcross(`${other}/sso/UTSA/saml/acs`, { SAMLResponse })).location!);
    }
    const state = async () => (await fetch(`${other}/state`)).json();
    const statuses = async () => [
      (await bob.send(`${other}/discount`)).status,
      (await fetch(`${other}/discount`, { headers: { Authorization: `Bearer ${key}` } })).status,
    ];
    await signIn();
    expect(await statuses()).toEqual([200, 200]);

    await scim.patch(resource, setActive('False'));
    await eventually(async () => expect(await state()).toEqual([2, false]));
    expect([await statuses(), (await signIn()).status, await state()]).toEqual([[401, 401], 403, [2, false]]);

    await scim.patch(resource, setActive(true));
    await eventually(async () => expect(await state()).toEqual([2, true]));
    expect(await statuses()).toEqual([401, 200]);
  });
}

describe('on a folder', () => suite(scratchFolder));

describeWith([MONGO], 'on MongoDB', () => {
  const mongo = useMongo();
  suite(() => mongo.freshUrl());
});
