// An ESLint rule that holds each folder to the imports that docs/architecture.md allows it.
import { dirname, relative, resolve, sep } from 'node:path';
import { root } from './run.mjs';

// One door: the routers, the command and the client reach the library only by these modules.
const ENTRIES = [
  'authority',
  'access/access',
  'admin/routes',
  'admin/service',
  'app-names',
  'callers/credentials',
  'callers/throttle',
  'command/policy-files',
  'command/process',
  'command/tables',
  'decisions/service',
  'guard/decider',
  'guard/gate',
  'keystone/service',
  'operations/fields',
  'operations/routes',
  'quotas',
  'scim/service',
  'secrets',
  'sso/app-sessions',
  'sso/service',
  'tokens/service',
].map((entry) => `src/authority/${entry}`);

// These only read and write names, limits and wire formats. None of them looks at the policy.
const VOCABULARY = [
  'src/federation/failure',
  'src/federation/limits',
  'src/federation/local-path',
  'src/federation/text',
  'src/files/limits',
  'src/files/policy/schema',
  'src/files/text',
  'src/policy/conditions',
  'src/policy/decisions/resources',
  'src/policy/kinds',
  'src/policy/facts/format',
  'src/policy/facts/names',
  'src/policy/facts/trusts',
  'src/scim',
];

/** A room outside the library. It may also name the types of what the library takes and gives, but never the engine. */
const outside = (...folders) => ({
  folders: [...ENTRIES, ...VOCABULARY, ...folders],
  typesOf: [
    'src/policy',
    'src/authority/name-types',
    'src/authority/options',
    'src/authority/files/policy-file-reports',
  ],
  bannedNames: /^engine(Of)?$/i,
});

const NO_EXPRESS = /^(?!express|cttm)/;

const ROOMS = {
  'src/base': { folders: [], packages: /^node:(crypto|url)$/ },
  'src/policy/conditions': { folders: [], packages: /^@marcbachmann\/cel-js$/ },
  // The rest of facts/ loads the table of kinds, which a cycle would leave with holes.
  'src/policy/kinds': {
    folders: ['src/policy/facts/ids', 'src/policy/facts/names', 'src/policy/facts/scim', 'src/policy/conditions'],
    typesOnlyOf: ['src/policy/conditions'],
    packages: /^$/,
  },
  'src/policy/facts': { folders: ['src/policy/kinds', 'src/policy/conditions'], packages: /^$/ },
  'src/policy/decisions': {
    folders: ['src/policy/kinds', 'src/policy/facts', 'src/policy/conditions'],
    packages: /^$/,
  },
  'src/policy': { folders: [], packages: /^$/ },
  'src/stores': { folders: ['src/policy', 'models'], packages: NO_EXPRESS },
  'src/engine': {
    folders: ['src/policy', 'src/stores', 'src/federation'],
    typesOnlyOf: ['src/federation'],
    packages: /^node:/,
  },
  'src/authority': {
    folders: ['src/engine', 'src/policy', 'src/stores', 'src/federation', 'src/files', 'src/scim'],
    // It gathers the features, so none of them may import it back.
    never: ['src/authority/authority'],
    packages: NO_EXPRESS,
  },
  'src/federation': { folders: ['src/policy'], packages: NO_EXPRESS },
  'src/scim': { folders: ['src/policy'], packages: /^$/ },
  'src/files': { folders: ['src/policy'], packages: NO_EXPRESS },
  'src/client': { ...outside(), packages: NO_EXPRESS },
  'src/cli': outside('src/index', 'src/client/url', 'middleware', 'package.json'),
  middleware: outside('src/client', 'package.json'),
  models: { folders: ['src/policy'], typesOnlyOf: ['src'] },
  console: {
    folders: [
      'src/base',
      'src/authority/admin/routes',
      'src/policy/facts/ids',
      'src/policy/facts/names',
      'src/policy/shown/pages',
      'src/policy/kinds/catalog',
      'src/policy/kinds/in-words',
      'src/policy/kinds/words',
      'middleware/admin/me',
      'dist/middleware/admin',
    ],
    typesOnlyOf: ['middleware', 'src/authority', 'src/policy/shown'],
    packages: /^(?!cttm)/,
  },
  samples: { folders: [] },
};

const within = (path, folder) => path === folder || path.startsWith(`${folder}/`);
const fromRoot = (path) => relative(root, path).split(sep).join('/');

export const importDirections = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const room = Object.keys(ROOMS).find((folder) => within(fromRoot(context.filename), folder));
    if (!room) return {};
    const { packages = /./, typesOnlyOf = [], typesOf = [], never = [], bannedNames } = ROOMS[room];
    const folders = [...ROOMS[room].folders, ...(room === 'console' || room === 'samples' ? [] : ['src/base'])];

    function check(node) {
      const source = (node.source ?? node.arguments?.[0])?.value;
      if (typeof source !== 'string') return;
      const target = fromRoot(resolve(dirname(context.filename), source));
      const isIn = (list) => list.some((folder) => within(target, folder));
      const isType = node.importKind === 'type' || node.exportKind === 'type';
      const mayReach = isType ? isIn(folders) || isIn(typesOf) : isIn(folders) && !isIn(typesOnlyOf);
      if (source.startsWith('.') ? (within(target, room) || mayReach) && !isIn(never) : packages.test(source)) return;
      context.report({ node, message: `${room}/ may not import ${source}. See docs/architecture.md.` });
    }
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check,
      'CallExpression[callee.name="require"]': check,
      Identifier(node) {
        if (!bannedNames?.test(node.name)) return;
        context.report({
          node,
          message: `${room}/ may not name the engine. Ask its feature's interface in src/authority/.`,
        });
      },
    };
  },
};
