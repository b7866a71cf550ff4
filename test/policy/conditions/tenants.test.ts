// Conditions between tenants that do not trust each other: what each may read, lift and be shown.
import { workspace } from '../../cli/run';
import { open, openExample, refusal } from '../../support/example';

const [BOB, DISCOUNT] = ['bob@UTSA', 'discount%AVIS'] as const;
const STUDENT = 'user.attributes.affiliation == "student"';

async function sharing(options = {}) {
  const example = await openExample(options);
  const { authority, avis, utsa } = example;
  await example.shareDiscount();
  /** Asks by the tables, by a walk, at once and for an explanation, which must all agree. */
  async function allows(passed: { resource?: object; context?: object } = {}, user: string = BOB) {
    const access = await authority.accessOf(user, { context: passed.context });
    const answers = new Set([
      await authority.check(user, DISCOUNT, passed),
      await authority.check(user, DISCOUNT, { ...passed, roles: ['customer#AVIS'] }),
      access.has(DISCOUNT, { resource: passed.resource }),
      (await authority.explain(user, DISCOUNT, passed)).allowed,
    ]);
    expect(answers.size).toBe(1);
    return answers.has(true);
  }
  const insideAvis = (when: string) => avis.grant(DISCOUNT, { to: 'customer#AVIS', when });
  const onTrust = (when: string) => avis.updateTrust('UTSA', 'gamma', { when });
  const byUtsa = (when: string) => utsa.grant('customer#AVIS', { to: 'student#UTSA', when });
  return { ...example, allows, insideAvis, onTrust, byUtsa };
}

describe('what a condition reads', () => {
  test("a home tenant cannot pass its user off as another tenant's owner", async () => {
    const { avis, utsa, allows, insideAvis } = await sharing();
    const attributes = { email: 'ann@avis.example' };
    await avis.updateUser('ann@AVIS', { attributes });
    await avis.grant('customer#AVIS', { to: 'ann@AVIS' });
    await utsa.shareAttributes('AVIS', ['email']);
    const impostors = [BOB, 'ann@UTSA', 'ann@AVIS@UTSA'];
    for (const user of impostors) {
      await utsa.create(user);
      await utsa.updateUser(user, { attributes, label: 'ann@AVIS' });
      await utsa.grant('student#UTSA', { to: user });
      await avis.grant('customer#AVIS', { to: user });
    }
    const resource = { owner: 'ann@AVIS', ...attributes };
    for (const when of ['resource.owner == user.name', 'resource.email == user.attributes.email']) {
      await insideAvis(when);
      expect(await allows({ resource }, 'ann@AVIS')).toBe(true);
      for (const user of impostors) expect(await allows({ resource }, user)).toBe(false);
    }
    await expect(insideAvis('resource.owner == user.id')).rejects.toMatchObject(refusal('invalid', 'user.name'));
    await expect(utsa.updateUser('ann@AVIS', { attributes })).rejects.toMatchObject(refusal('forbidden'));
  });

  test.each(['has(resource.vin)', '!has(resource.vin)', 'size(resource) >= 0', 'has(context.ip)', '!has(context.ip)'])(
    "a partner cannot probe a provider's resources with %s",
    async (when) => {
      const { authority, avis, utsa, allows, byUtsa } = await sharing();
      async function expectBlind() {
        expect(await allows({ resource: { vin: 1 }, context: { ip: 1 } })).toBe(false);
        expect(await allows({ resource: {}, context: {} })).toBe(false);
        const access = await authority.accessOf(BOB, { context: { ip: 1 } });
        expect(access.filter(DISCOUNT)).toEqual(access.filter('refund%AVIS'));
      }
      await byUtsa(when);
      await expectBlind();
      await byUtsa('true');
      await utsa.grant('student#UTSA', { to: BOB, when });
      await expectBlind();
      await utsa.grant('student#UTSA', { to: BOB, when: 'true' });
      await avis.untrust('UTSA', 'gamma');
      await utsa.trust('AVIS', 'beta', { when });
      await avis.grant('customer#AVIS', { to: 'student#UTSA' });
      await expectBlind();
      await utsa.trust('AVIS', 'beta', { when: 'true' });
      expect(await allows()).toBe(true);
    },
  );

  test('a partner reads only the attributes that are shared with it, and the rest are unknown', async () => {
    const { authority, utsa, allows, onTrust, byUtsa } = await sharing();
    await authority.createTenant('HERTZ');
    await utsa.updateUser(BOB, { attributes: { affiliation: 'student', grade: 2 } });
    await byUtsa('user.attributes.grade == 2');
    await onTrust(STUDENT);
    await utsa.shareAttributes('HERTZ', ['affiliation']);
    expect(await allows()).toBe(false);
    await utsa.shareAttributes('AVIS', ['affiliation', 'banned']);
    expect(await allows()).toBe(true);

    for (const [when, expected] of [
      ['!has(user.attributes.banned)', true],
      ['has(user.attributes.grade)', false],
      ['!has(user.attributes.other)', false],
      ['size(user.attributes) > 0', false],
      ['"grade" in user.attributes', false],
    ] as const) {
      await onTrust(when);
      expect([when, await allows()]).toEqual([when, expected]);
    }
    await onTrust('!has(user.attributes.banned)');
    await utsa.shareAttributes('AVIS', []);
    expect(await allows()).toBe(false);
  });

  test('access starts and attributes count with no other change', async () => {
    let now = Date.parse('2030-05-31T23:59:59.999Z');
    const { utsa, allows, insideAvis, byUtsa } = await sharing({ now: () => now });
    await insideAvis('now >= timestamp("2030-06-01T00:00:00Z")');
    expect(await allows()).toBe(false);
    now++;
    expect(await allows()).toBe(true);
    await byUtsa(STUDENT);
    for (const affiliation of ['student', 'alum']) {
      await utsa.updateUser(BOB, { attributes: { affiliation } });
      await utsa.updateUser(BOB, { label: 'Bob' });
      expect(await allows()).toBe(affiliation === 'student');
    }
  });
});

describe('lifting a condition', () => {
  const when = 'user.attributes.paid';

  test('restating and inviting keep it, and only `true` or a file lifts it', async () => {
    const { authority, avis, utsa, allows, onTrust } = await sharing();
    await onTrust(when);
    await avis.trust('UTSA', 'gamma', { scope: ['customer#AVIS', DISCOUNT] });
    await avis.updateTrust('UTSA', 'gamma', { suspended: false });
    await utsa.accept('AVIS', 'gamma');
    await utsa.grant('customer#AVIS', { to: 'student#UTSA', when: 'true' });
    expect(await allows()).toBe(false);
    await onTrust('true');
    expect(await allows()).toBe(true);

    await utsa.grant('student#UTSA', { to: BOB, when });
    await utsa.grant('student#UTSA', { to: BOB, expiresAt: '2999-01-01' });
    await authority.acceptInvitation((await utsa.invite('student#UTSA')).token, BOB);
    expect(await allows()).toBe(false);
    const grants = [{ what: 'student#UTSA', to: BOB }];
    await authority.applyPolicy(JSON.stringify({ version: 1, tenants: { UTSA: { grants } } }));
    expect(await allows()).toBe(true);
  });

  test('the command: an import keeps it, an export holds it, and tests pass a resource and a context', () => {
    const policy = `version: 1
tenants:
  acme:
    users: [{ name: ann, attributes: { team: red } }]
    roles: [editor]
    permissions: [edit]
    grants:
      - { what: editor#acme, to: ann@acme, when: context.mfa }
      - { what: edit%acme, to: editor#acme, when: resource.team == user.attributes.team }
`;
    const { cttm } = workspace({
      'policy.yaml': policy,
      'people.csv': 'user,role\nann,editor\n',
      'tests.yaml': `version: 1
tests:
  - { user: ann@acme, allow: edit%acme, resource: { team: red }, context: { mfa: true } }
  - { user: ann@acme, deny: edit%acme, resource: { team: red } }
  - { user: ann@acme, deny: edit%acme, context: { mfa: true } }
  - { user: ann@acme, allow: edit%acme, resource: { team: blue }, context: { mfa: true } }
`,
    });
    for (const line of ['apply policy.yaml', 'import people.csv --tenant acme']) {
      expect(cttm(line, { env: { CTTM_STORE: 'data' } })).toMatchObject({ status: 0 });
    }
    const exported = cttm('export', { env: { CTTM_STORE: 'data' } }).stdout;
    const { status, stdout } = cttm('test - tests.yaml', { input: exported });
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /tests.yaml:6: ann@acme should be allowed[^]*`resource.team == user.attributes.team`[^]*3 passed, 1 failed/,
    );
  });

  test("a tenant cannot restate the catalog's, and its old copy does not defeat it", async () => {
    const { authority, insideAvis, allows, avis } = await sharing();
    await avis.grant('customer#AVIS', { to: 'ann@AVIS' });
    const roles = { customer: { permissions: [{ name: 'discount', when: 'context.mfa' }] } };
    await authority.defineCatalog({ permissions: ['discount'], roles }, { adopt: true });
    await expect(insideAvis('true')).rejects.toMatchObject(refusal('forbidden'));
    expect([await allows({}, 'ann@AVIS'), await allows({ context: { mfa: true } }, 'ann@AVIS')]).toEqual([false, true]);
  });

  test('an admin under a condition does not count as the last one', async () => {
    const authority = await open();
    const acme = await authority.createTenant('acme');
    await acme.create('ann@acme');
    await acme.grant('tenant.admin#acme', { to: 'ann@acme' });
    await expect(
      authority
        .tenant('acme', { as: 'ann@acme' })
        .grant('tenant.admin#acme', { to: 'ann@acme', when: 'user.tenant == "acme"' }),
    ).rejects.toMatchObject(refusal('conflict', 'no admin'));
  });
});

describe('what is shown', () => {
  const CHEAP = 'resource.price < 70';
  const ONE_OF_UTSA = { tenant: 'UTSA', count: 1 };

  test('an explanation names the condition, and gives its text to its two tenants alone', async () => {
    const { authority, avis, utsa, insideAvis, onTrust } = await sharing();
    await insideAvis(CHEAP);
    const why = await authority.explain(BOB, DISCOUNT, { resource: { price: 80 } });
    expect(why.reason).toBe(
      `The condition \`${CHEAP}\` on the grant of ${DISCOUNT} to customer#AVIS is not met: it is false.`,
    );
    expect(why.blocked!.at(-1)).toMatchObject({ obstacle: 'condition_failed', failed: CHEAP });
    expect((await avis.explain(BOB, DISCOUNT)).reason).toContain('no resource was passed');

    const toUtsa = await utsa.explain(BOB, DISCOUNT);
    expect(toUtsa.reason).toBe('A condition that AVIS has set is not met.');
    expect(JSON.stringify(toUtsa)).not.toContain('price');
    await expect(utsa.explain(BOB, DISCOUNT, { resource: { price: 1 } })).rejects.toMatchObject(refusal('forbidden'));

    await insideAvis('true');
    await onTrust(STUDENT);
    expect((await utsa.explain(BOB, DISCOUNT)).reason).toBe(
      `The condition \`${STUDENT}\` on AVIS's gamma trust in UTSA is not met.`,
    );
  });

  test('lists agree with check, and keep what is conditional apart', async () => {
    const { authority, avis, utsa, insideAvis } = await sharing();
    await avis.grant('customer#AVIS', { to: 'ann@AVIS' });
    await insideAvis(CHEAP);
    expect(await authority.permissionsOf(BOB)).toEqual({ items: ['library%UTSA'], conditional: [DISCOUNT] });
    expect(await authority.holdersOf(DISCOUNT)).toEqual({ items: [], conditional: ['ann@AVIS', BOB] });
    expect(await avis.holdersOf(DISCOUNT)).toEqual({ items: [], hidden: [], conditional: ['ann@AVIS', ONE_OF_UTSA] });
    expect((await utsa.permissionsOf(BOB)).conditional).toEqual([{ tenant: 'AVIS', count: 1 }]);

    await insideAvis('user.tenant == "UTSA"');
    expect(await authority.holdersOf(DISCOUNT)).toEqual({ items: [BOB] });
  });

  test('a preview tells who gains or loses under a condition', async () => {
    const { avis, insideAvis } = await sharing();
    const dry = (change) => avis.apply([change], { dryRun: true });
    expect(await dry({ op: 'grant', what: DISCOUNT, to: 'customer#AVIS', when: CHEAP })).toMatchObject({
      access: [{ users: [ONE_OF_UTSA], gains: [], loses: [DISCOUNT], conditional: { gains: [DISCOUNT], loses: [] } }],
      totals: { usersLosing: 1, usersGainingConditionally: 1 },
    });
    await insideAvis(CHEAP);
    expect(await dry({ op: 'untrust', trustee: 'UTSA', type: 'gamma' })).toMatchObject({
      access: [{ users: [ONE_OF_UTSA], loses: [], conditional: { gains: [], loses: [DISCOUNT] } }],
      totals: { usersLosing: 0, usersLosingConditionally: 1 },
    });
  });

  test.each(['user.name', 'user.attributes.affiliation'])('startsWith cannot spell out a hidden %s', async (field) => {
    const { avis, utsa, onTrust } = await sharing();
    await utsa.updateUser(BOB, { attributes: { affiliation: 'board' } });
    await utsa.shareAttributes('AVIS', ['affiliation']);
    for (const guess of ['bo', 'xy']) {
      await onTrust('true');
      const when = `${field}.startsWith("${guess}")`;
      const { access } = await avis.apply([{ op: 'updateTrust', trustee: 'UTSA', type: 'gamma', when }], {
        dryRun: true,
      });
      expect(access).toEqual([
        { users: [ONE_OF_UTSA], gains: [], loses: [DISCOUNT], conditional: { gains: [DISCOUNT], loses: [] } },
      ]);
      await onTrust(when);
      expect(await avis.holdersOf(DISCOUNT)).toEqual({ items: [], hidden: [], conditional: [ONE_OF_UTSA] });
    }
  });

  test("attributes' values and a tenant's inner conditions reach no other tenant", async () => {
    const { avis, utsa, insideAvis, onTrust } = await sharing();
    await avis.grant('customer#AVIS', { to: BOB, when: 'user.attributes.code > 1' });
    await onTrust('user.attributes.code != "x"');
    await insideAvis('resource.tag == "avis-secret"');
    await utsa.apply([
      { op: 'updateUser', user: BOB, label: 'utsa-secret', attributes: { code: 'utsa-secret' } },
      { op: 'shareAttributes', partner: 'AVIS', names: ['code'] },
      { op: 'grant', what: 'student#UTSA', to: BOB, when: 'user.attributes.code != "utsa-secret"' },
    ]);
    async function allShownTo(tenant: typeof avis, change) {
      const { items } = await tenant.audit();
      return JSON.stringify(
        await Promise.all([
          items,
          ...items.map(({ revision }) => tenant.effects(revision)),
          ...['grants', 'trusts', 'members', 'outsideMemberships', 'sharedAttributes', 'exportPolicy'].map((list) =>
            tenant[list](),
          ),
          tenant.explain(BOB, DISCOUNT),
          tenant.user(BOB).catch((error) => error.message),
          tenant.apply([change], { dryRun: true }),
        ]),
      ).match(/\w+-secret/g);
    }
    expect(new Set(await allShownTo(avis, { op: 'remove', name: 'customer#AVIS' }))).toEqual(new Set(['avis-secret']));
    expect(new Set(await allShownTo(utsa, { op: 'remove', name: BOB }))).toEqual(new Set(['utsa-secret']));
  });
});
