import { failure, openSite } from './app';
import { FORMATS, metadataOf, type Saying } from './provider';

const SUFFIXED = /~[0-9a-f]{16}@UTSA$/;
const email = (nameId: string) => ({ nameId, format: FORMATS.email });

async function open(sso = {}) {
  const site = await openSite({ sso });
  const userOf = async (saying: Saying | string) =>
    (await site.signIn(typeof saying === 'string' ? { nameId: saying } : saying)).page.text;
  const rolesOf = async (user = 'dave@UTSA') => (await site.authority.rolesOf(user)).items;
  return { ...site, userOf, rolesOf };
}

describe('a subject', () => {
  test.each(['dave', 'dave@utsa.edu', 'ann@AVIS', 'tenant.admin#AVIS', '__proto__', 'Zoë <b>'])(
    "%s becomes a user of the provider's own tenant",
    async (nameId) => {
      const site = await open();
      expect(await site.userOf(nameId)).toBe(`${nameId}@UTSA`);
      expect(await site.rolesOf(`${nameId}@UTSA`)).toEqual([]);
    },
  );

  test('is not taken from an attribute that poses as the NameID', async () => {
    const attributes = JSON.parse('{ "nameID": "carol", "issuer": "x", "__proto__": "y", "attributes": "z" }');
    expect(await (await open()).userOf({ nameId: 'dave', attributes })).toBe('dave@UTSA');
  });

  test('in another case is another user, and stays so when the first is removed', async () => {
    const site = await open();
    const users = [await site.userOf('aBc'), await site.userOf('abc'), await site.userOf('ABC')];
    expect(users).toEqual(['aBc@UTSA', expect.stringMatching(SUFFIXED), expect.stringMatching(SUFFIXED)]);
    expect(new Set(users.map((user) => user.toLowerCase())).size).toBe(3);
    await site.utsa.remove('aBc@UTSA');
    expect(await site.userOf('abc')).toBe(users[1]);
    expect(await site.userOf(users[1]!.replace('@UTSA', ''))).not.toBe(users[1]);
  });

  test('gets a user that was created beforehand only by its exact spelling', async () => {
    const site = await open();
    expect(await site.userOf('CAROL')).toMatch(SUFFIXED);
    expect((await site.lastSignIn())!.warnings).toEqual([expect.stringContaining('differs only in case')]);
    expect(await site.userOf('carol')).toBe('carol@UTSA');
  });

  test.each([FORMATS.email, FORMATS.unspecified])(
    'that is an address stays one user in any case (%s)',
    async (format) => {
      const site = await open();
      await site.utsa.create('josé@utsa.edu@UTSA');
      for (const nameId of ['José@UTSA.edu', 'JOSÉ@utsa.edu']) {
        expect(await site.userOf({ nameId, format })).toBe('josé@utsa.edu@UTSA');
      }
      expect(await site.userOf(email('\u212aim@utsa.edu'))).not.toBe(await site.userOf(email('kim@utsa.edu')));
    },
  );

  test('keeps its own user when another provider sends addresses', async () => {
    const site = await open();
    const users = [await site.userOf('Al@utsa.edu'), await site.userOf('al@utsa.edu')];
    await site.utsa.configureSso({ saml: { metadata: metadataOf([site.keys], { entityId: 'next' }) } });
    const next = (nameId: string) => site.userOf({ ...email(nameId), issuer: 'next' });
    expect([await next('Al@utsa.edu'), await next('al@utsa.edu')]).toEqual(users);
    expect(users).not.toContain(await next('AL@utsa.edu'));
  });

  test('that is too long for a name still has a user of its own', async () => {
    const site = await open();
    const [one, two] = [await site.userOf(`${'x'.repeat(300)}1`), await site.userOf(`${'x'.repeat(300)}2`)];
    expect(one).toMatch(/^x{239}~[0-9a-f]{16}@UTSA$/);
    expect(two).not.toBe(one);
  });

  test.each<[object, Saying, string, string]>([
    [{ userAttribute: 'uid' }, { attributes: { uid: 'carol ' } }, 'bad_subject', 'space at one end'],
    [{}, { nameId: '' }, 'missing_attribute', 'NameID is missing'],
    [{ userAttribute: 'uid' }, { attributes: { mail: 'a' } }, 'missing_attribute', 'The provider sent: "mail"'],
    [{ userAttribute: 'uid' }, { attributes: { uid: ['bob', 'carol'] } }, 'bad_subject', 'several values'],
    [{ createUsers: false }, { nameId: 'dave' }, 'unknown_user', 'no user dave@UTSA'],
  ])('is refused under %j for %j', async (sso, saying, cause, message) => {
    const site = await open(sso);
    const { revision } = site.engine;
    const { page, visitor } = await site.signIn(saying);
    expect(await site.failureOn(page)).toMatchObject(failure(cause, message));
    expect([await site.who(visitor), site.engine.revision]).toEqual(['nobody', revision]);
  });

  test('past the quota of names gets no user, while those who have one still sign in', async () => {
    const site = await openSite({ router: { quotas: { names: 1 } } });
    expect(await site.failureOn((await site.signIn({ nameId: 'dave' })).page)).toMatchObject(
      failure('quota', '1 names'),
    );
    expect((await site.signIn()).page.text).toBe('bob@UTSA');
  });
});

describe('role rules', () => {
  const student = { attribute: 'affiliation', equals: 'student', role: 'STUDENT#utsa' };
  const dave = (affiliation: string | string[]) => ({ nameId: 'dave', attributes: { affiliation } });

  test('give a membership, and take it when they stop matching', async () => {
    const site = await open({ roleRules: [student] });
    await site.avis.grant('customer#AVIS', { to: await site.userOf(dave(['member', 'student'])) });
    expect(await site.rolesOf()).toEqual(['customer#AVIS', 'student#UTSA']);
    await site.userOf(dave('alum'));
    expect(await site.rolesOf()).toEqual(['customer#AVIS']);
  });

  test('give a membership again once the one granted by hand has expired', async () => {
    const site = await open({ roleRules: [student] });
    await site.utsa.grant('student#UTSA', { to: await site.userOf(dave('student')), expiresAt: '2000-01-01' });
    await site.userOf(dave('student'));
    expect(await site.rolesOf()).toEqual(['student#UTSA']);
  });

  test('exclude a value that has space around it', async () => {
    const site = await open({ roleRules: [{ attribute: 'affiliation', notEquals: 'banned', role: 'student#UTSA' }] });
    expect(await site.rolesOf(await site.userOf(dave('\n  banned\n')))).toEqual([]);
    expect(await site.rolesOf(await site.userOf(dave('member')))).toEqual(['student#UTSA']);
  });

  test('leave a membership that was granted by hand, before or after', async () => {
    const site = await open({ roleRules: [student] });
    await site.utsa.grant('student#UTSA', { to: await site.userOf(dave('student')), expiresAt: '2999-01-01' });
    for (const affiliation of ['student', 'alum']) {
      await site.userOf(dave(affiliation));
      await site.userOf({ attributes: { affiliation } });
    }
    expect([await site.rolesOf(), await site.rolesOf('bob@UTSA')]).toEqual([['student#UTSA'], ['student#UTSA']]);
    expect([...site.engine.view.grantsTo('dave@UTSA', 'role')]).toMatchObject([{ expiresAt: Date.parse('2999') }]);
  });

  test("write one entry in the user's name, and none when nothing changes", async () => {
    const site = await open({ roleRules: [student] });
    await site.userOf('bob');
    const changes = jest.fn();
    site.authority.on('change', changes);
    for (const saying of [dave('student'), dave('student'), { nameId: 'bob' }]) await site.userOf(saying);
    expect(changes.mock.calls).toEqual([[expect.objectContaining({ action: 'signIn', actor: 'dave@UTSA' })]]);
  });

  test('see every value of a repeated attribute, also under its friendly name', async () => {
    const site = await open({ roleRules: [student] });
    const more = ['student', 'member']
      .map(
        (value) =>
          `<saml:Attribute Name="urn:oid:1" FriendlyName="affiliation"><saml:AttributeValue>${value}</saml:AttributeValue></saml:Attribute>`,
      )
      .join('');
    await site.userOf({ nameId: 'dave', more });
    expect(await site.lastSignIn()).toMatchObject({
      user: 'dave@UTSA',
      roles: ['student#UTSA'],
      attributes: ['urn:oid:1', 'affiliation'].map((name) => ({ name, values: ['student', 'member'] })),
    });
  });

  test('say so when Entra ID leaves the groups out', async () => {
    const attribute = 'http://schemas.microsoft.com/ws/2008/06/identity/claims/groups';
    const site = await open({ roleRules: [{ attribute, notEquals: 'banned', role: 'student#UTSA' }] });
    await site.userOf({ nameId: 'dave', attributes: { 'http://schemas.microsoft.com/claims/groups.link': 'a link' } });
    expect(await site.rolesOf()).toEqual([]);
    expect((await site.lastSignIn())!.warnings).toEqual([
      expect.stringContaining('left the groups out'),
      expect.stringContaining(`did not come: "${attribute}"`),
    ]);
  });

  test('go with their role, and do not come back with its name', async () => {
    const site = await open({ roleRules: [student] });
    await site.utsa.remove('student#UTSA');
    await site.utsa.create('student#UTSA');
    expect(await site.rolesOf(await site.userOf(dave('student')))).toEqual([]);
  });
});
