import { bodyOf, create, expectProblem, grant, itemsOf, serveExample } from '../admin/support';
import { openExample, refusal } from '../support/example';
import { CATALOG, openWithCatalog, SMALLER } from './support';

const file = (content: object) => JSON.stringify({ ...content, version: 1 });

describe('the admin API', () => {
  test('lets only the operator state the catalog, and any reader see it', async () => {
    const { ann, operator, as, avis } = await serveExample();
    await avis.create('owner#AVIS');
    await expectProblem(ann.put('/operator/catalog', CATALOG), 403, 'forbidden', 'operator');
    await as().put('/operator/catalog', CATALOG).expect(401);
    expect(await bodyOf(operator.put('/operator/catalog?dryRun=true', CATALOG))).toMatchObject({ changed: true });
    expect(await bodyOf(operator.put('/operator/catalog', { ...CATALOG, dryRun: true }))).toMatchObject({
      changed: true,
    });
    expect(await bodyOf(ann.get('/tenants/AVIS/catalog'))).toEqual({ version: 0, permissions: [], roles: {} });

    expect(await bodyOf(operator.put('/operator/catalog', CATALOG))).toMatchObject({ notAdopted: ['owner#AVIS'] });
    expect(await bodyOf(ann.get('/tenants/AVIS/catalog'))).toMatchObject({ roles: CATALOG.roles, own: ['owner#AVIS'] });
    expect(await bodyOf(as('carol@UTSA').get('/tenants/UTSA/catalog'))).toMatchObject({ own: [] });
    expect(await bodyOf(operator.put('/operator/catalog?adopt', CATALOG))).toMatchObject({ notAdopted: [] });
    await as('bob@UTSA').get('/tenants/AVIS/catalog').expect(403);
    await operator.get('/tenants/nowhere/catalog').expect(404);
    await expectProblem(ann.delete('/tenants/AVIS/roles/owner'), 403, 'forbidden', 'catalog');
  });

  test("shows a release in each tenant's trail, with no other tenant's names", async () => {
    const { authority, utsa, ann, carol } = await serveExample();
    await authority.defineCatalog(CATALOG);
    await utsa.grant('owner#UTSA', { to: 'bob@UTSA' });
    await authority.defineCatalog(SMALLER, { prune: true });
    const [release] = await itemsOf(ann.get('/tenants/AVIS/audit'));
    expect(release).toMatchObject({
      action: 'defineCatalog',
      effects: [{ before: { kind: 'catalog', version: 1 }, after: { kind: 'catalog', version: 2 } }],
    });
    expect(JSON.stringify(release)).not.toContain('UTSA');
    expect(JSON.stringify((await itemsOf(carol.get('/tenants/UTSA/audit')))[0])).toContain('owner#UTSA');
  });

  test('previews what a role of the catalog gives, with the conditional part apart', async () => {
    const { authority, carol } = await serveExample();
    await authority.defineCatalog(CATALOG);
    const preview = await bodyOf(carol.post('/tenants/UTSA/grants?dryRun', { what: 'editor#UTSA', to: 'bob@UTSA' }));
    expect(preview.access).toEqual([
      { users: ['bob@UTSA'], gains: ['read%UTSA'], loses: [], conditional: { gains: ['edit%UTSA'], loses: [] } },
    ]);
  });
});

describe('a policy file', () => {
  test('spares the catalog when it prunes, unless it has that key', async () => {
    const { authority } = await openWithCatalog();
    const AVIS = { users: ['ann'], grants: [{ what: 'owner#AVIS', to: 'ann@AVIS' }] };
    await authority.applyPolicy(file({ tenants: { AVIS } }), { prune: true });
    await authority.applyPolicy(file({ catalog: SMALLER }));
    expect(await authority.check('ann@AVIS', 'edit%AVIS')).toBe(true);
    await authority.applyPolicy(file({ catalog: SMALLER }), { prune: true });
    expect(await authority.catalog()).toEqual(SMALLER);
  });

  test("that moves a tenant's names into the catalog keeps what others built on them, also with prune", async () => {
    const { authority, avis, utsa } = await openExample();
    const scope = ['read%AVIS', 'owner#AVIS'];
    await avis.apply(create(...scope));
    await avis.trust('UTSA', 'gamma', { scope });
    await utsa.apply([grant('read%AVIS', 'carol@UTSA'), grant('owner#AVIS', 'student#UTSA')]);
    const AVIS = { trusts: [{ trustee: 'UTSA', type: 'gamma', scope }] };
    await authority.applyPolicy(file({ catalog: CATALOG, tenants: { AVIS } }), { prune: true, adopt: true });
    expect((await authority.holdersOf('read%AVIS')).items).toEqual(['bob@UTSA', 'carol@UTSA']);
  });

  test('of a tenant can neither state the catalog, nor take a role out of it, nor restate its grant', async () => {
    const { authority, avis } = await openWithCatalog();
    for (const content of [
      { catalog: SMALLER, tenants: { AVIS: {} } },
      { tenants: { AVIS: { roles: [{ name: 'viewer', own: true }] } } },
      { tenants: { AVIS: { grants: [{ what: 'edit%AVIS', to: 'editor#AVIS' }] } } },
    ])
      await expect(avis.applyPolicy(file(content))).rejects.toMatchObject(refusal('forbidden', 'catalog'));
    await avis.applyPolicy(file({ tenants: { AVIS: {} } }), { prune: true });
    expect((await authority.tenant('AVIS').permissions()).items).toContain('read%AVIS');
  });

  test('names the line of a faulty catalog', async () => {
    const { authority } = await openExample();
    const text = 'version: 1\ncatalog:\n  roles:\n    viewer: { permissions: [raed] }\n';
    await expect(authority.applyPolicy(text, { fileName: 'p.yaml' })).rejects.toMatchObject(
      refusal('not_found', /^p\.yaml:\d: .*raed/),
    );
  });
});
