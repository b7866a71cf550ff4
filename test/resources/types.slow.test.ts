import { expectToCompile } from '../support/compile';
import { codeBlocks } from '../support/docs';

const WITH_RESOURCES = `
  import * as cttm from 'cttm';
  import { createGuard } from 'cttm/express';
  declare const authority: cttm.Authority, utsa: cttm.Tenant;
  declare const access: cttm.Access, name: string, stated: cttm.CatalogDefinition;
  const guard = createGuard(authority);
`;
const RIGHT = [
  'authority.defineCatalog(stated, { prune: true })',
  "authority.defineCatalog({ permissions: ['a', { name: 'b', when: 'true' }], resources: { p: { permissions: ['a'] }, d: { permissions: ['b'], in: { p: 'x' } } } })",
  "[cttm.roleOn('viewer#acme', 'doc', 1), cttm.roleOn(name, name, 1), utsa.grantsOn('doc', 1), utsa.removeResource(name, 1)]",
  "[access.filter('doc.read'), access.reach('doc.read%acme'), access.reach(name), access.has(`doc.read%${name}`)]",
  "[access.permissions('acme'), access.permissions('acme', { type: 'doc', resource: {} })]",
  "guard.require('doc.read%:tenant', 'tenant.manage%acme', name, { some: true })",
];
const ALWAYS_WRONG = [
  "authority.defineCatalog({ permissions: ['read'], resources: { doc: { permissions: ['raed'] } } })",
  "authority.defineCatalog({ resources: { project: {}, doc: { in: { projekt: 'x' } } } })",
  'authority.defineCatalog({ permisions: [] })',
  "cttm.roleOn('doc.read%acme', 'doc', 1)",
  "cttm.roleOn('viewer#acme', 'doc', undefined)",
  "utsa.grantsOn('viewer#acme', 1)",
  "access.filter('viewer#acme')",
];
const NOT_IN_CATALOG = [
  "cttm.roleOn('viewer#acme', 'dok', 1)",
  "utsa.grantsOn('dok', 1)",
  "utsa.removeResource('dok', 1)",
  "access.permissions('acme', { type: 'dok', resource: {} })",
  "access.filter('doc.raed')",
  "access.reach('doc.raed%acme')",
  "guard.require('doc.raed%:tenant', { some: true })",
];

test.each([
  ['with no catalog registered', '', [...RIGHT, ...NOT_IN_CATALOG], ALWAYS_WRONG],
  [
    'with one',
    codeBlocks('docs/guard.md', 'ts')[0],
    [...RIGHT, 'authority.defineCatalog(catalog)'],
    [...ALWAYS_WRONG, ...NOT_IN_CATALOG],
  ],
])(
  'a wrong resource type or permission does not compile, %s',
  (_, registering, right, wrong) => {
    const lines = [...right, ...wrong.map((line) => `// @ts-expect-error\n${line}`)];
    expectToCompile({ resources: WITH_RESOURCES + registering + lines.join(';\n') });
  },
  180_000,
);
