import { bodyOf, expectProblem, serve } from '../admin/support';
import { refusal } from '../support/example';
import { openSite } from './app';

const [HOUR, DAY] = [3_600_000, 86_400_000];
const roleRules = [{ role: 'student#UTSA' }];

async function open(lapseAfterMs?: number) {
  const clock = { now: Date.now() };
  const site = await openSite({ authority: { now: () => clock.now }, sso: { roleRules, lapseAfterMs } });
  await site.shareDiscount();
  const logIn = () => site.signIn({ nameId: 'dave' });
  await logIn();
  return {
    ...site,
    clock,
    logIn,
    set: (more: object) => site.utsa.configureSso({ saml: { metadata: site.metadata }, roleRules, ...more }),
    /** Dave is a student by the rule, and Bob by hand. */
    holdersAfter: async (ms: number) => {
      clock.now += ms;
      return (await site.authority.holdersOf('discount%AVIS')).items;
    },
  };
}

const [BOTH, BOB] = [['bob@UTSA', 'dave@UTSA'], ['bob@UTSA']];

test('a membership lapses after the last sign-in, and the next one brings it back', async () => {
  const site = await open(30 * DAY);
  await site.holdersAfter(20 * DAY);
  await site.logIn();
  await site.signIn();
  expect([await site.holdersAfter(30 * DAY - 1), await site.holdersAfter(1)]).toEqual([BOTH, BOB]);
  await site.logIn();
  expect(await site.holdersAfter(0)).toEqual(BOTH);
});

test('signing in lifts no condition from a membership, whether or not it has expired', async () => {
  const site = await open(30 * DAY);
  const expiresAt = new Date(site.clock.now + DAY);
  await site.utsa.grant('student#UTSA', { to: 'dave@UTSA', when: 'user.attributes.paid', expiresAt });
  for (const wait of [0, 2 * DAY, 20 * DAY]) {
    site.clock.now += wait;
    await site.logIn();
    expect(await site.holdersAfter(0)).toEqual(BOB);
  }
  await site.utsa.updateUser('dave@UTSA', { attributes: { paid: true } });
  expect(await site.holdersAfter(0)).toEqual(BOTH);
});

test('sign-ins every six hours write once a day at most', async () => {
  const site = await open(30 * DAY);
  const { revision } = site.engine;
  for (let count = 0; count < 12; count++) {
    site.clock.now += 6 * HOUR;
    await site.logIn();
  }
  expect(site.engine.revision).toBe(revision + 2);
});

test.each([undefined, 400 * DAY])('a shorter time than %s reaches those who never sign in again', async (before) => {
  const site = await open(before);
  await site.set({ lapseAfterMs: DAY });
  expect([await site.holdersAfter(DAY - 1), await site.holdersAfter(1)]).toEqual([BOTH, BOB]);
});

test('with it off there is a warning, and from the next sign-in no lapse', async () => {
  const site = await open(DAY);
  expect((await site.set({ lapseAfterMs: DAY })).warnings).toEqual([]);
  expect((await site.set({})).warnings).toEqual([expect.stringContaining('lapseAfterMs')]);
  await site.logIn();
  expect(await site.holdersAfter(400 * DAY)).toEqual(BOTH);
});

test("removing a role's last rule removes what rules made, and removeSso does not", async () => {
  const site = await open();
  await site.utsa.removeSso();
  await site.set({ roleRules: [{ attribute: 'a', equals: 'b', role: 'student#UTSA' }] });
  expect(await site.holdersAfter(0)).toEqual(BOTH);
  await site.set({ roleRules: [] });
  expect(await site.holdersAfter(0)).toEqual(BOB);
});

test('the admin API refuses to let the last admin lapse, or to take the last rule that makes one', async () => {
  const site = await open();
  const settings = { saml: { metadata: site.metadata }, roleRules: [{ role: 'tenant.admin#UTSA' }] };
  await site.utsa.configureSso(settings);
  await site.logIn();
  await site.utsa.revoke('tenant.admin#UTSA', { from: 'carol@UTSA' });
  const dave = (await serve(site.authority))('dave@UTSA');
  for (const more of [{ lapseAfterMs: DAY }, { roleRules: [] }]) {
    await expectProblem(dave.put('/tenants/UTSA/sso', { ...settings, ...more }), 409, 'conflict', 'no admin');
  }
});

test.each([0, 59_999, 1.5, '30d', 4_000 * DAY])('%s is refused as a time', async (lapseAfterMs) => {
  const site = await open();
  const code = lapseAfterMs === 4_000 * DAY ? 'limit' : 'invalid';
  await expect(site.set({ lapseAfterMs })).rejects.toMatchObject(refusal(code, 'lapseAfterMs'));
});

test('the new settings come back from the API and from an export as they went in', async () => {
  const site = await open();
  const carol = (await serve(site.authority))('carol@UTSA');
  const oidc = {
    issuer: 'https://idp.example',
    clientId: 'app',
    scopes: ['openid'],
    userInfo: false,
    endSession: false,
  };
  const settings = {
    oidc,
    createUsers: true,
    signInRules: [{ attribute: 'hd', equals: ['utsa.edu'] }],
    roleRules,
    lapseAfterMs: DAY,
  };
  await bodyOf(carol.put('/tenants/UTSA/sso', settings));
  const file = await bodyOf(carol.get('/tenants/UTSA/policy'));
  await site.utsa.removeSso();
  await bodyOf(carol.put('/tenants/UTSA/policy', file));
  expect((await bodyOf(carol.get('/tenants/UTSA/sso'))).settings).toEqual(settings);
});
