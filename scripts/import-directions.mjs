// An ESLint rule that holds each folder to the imports that docs/architecture.md allows it.
import { dirname, relative, resolve, sep } from 'node:path';
import { root } from './run.mjs';

// One door: the rules for changes, and what a tenant is shown, are reached only through the library.
const BEHIND_THE_LIBRARY = ['src/policy/rules', 'src/policy/shown', 'src/policy/graph'];
const SHARED = [
  'src/engine',
  'src/policy',
  'src/authority',
  'src/federation',
  'src/files',
  'src/scim',
  'src/client',
  'src/index',
];
const NO_EXPRESS = /^(?!express|cttm)/;

const ROOMS = {
  'src/base': { folders: [], packages: /^node:(crypto|url)$/ },
  'src/policy/conditions': { folders: [], packages: /^@marcbachmann\/cel-js$/ },
  // The rest of facts/ loads the table of kinds, which a cycle would leave with holes.
  'src/policy/kinds': {
    folders: ['src/policy/facts/names', 'src/policy/facts/scim', 'src/policy/conditions'],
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
    packages: NO_EXPRESS,
  },
  'src/federation': { folders: ['src/policy'], packages: NO_EXPRESS },
  'src/scim': { folders: ['src/policy'], packages: /^$/ },
  'src/files': { folders: ['src/policy'], packages: NO_EXPRESS },
  'src/client': { folders: ['src/engine', 'src/policy', 'src/authority'], packages: NO_EXPRESS },
  'src/cli': { folders: ['src', 'middleware', 'package.json'], typesOnlyOf: BEHIND_THE_LIBRARY },
  middleware: { folders: [...SHARED, 'package.json'], typesOnlyOf: BEHIND_THE_LIBRARY },
  models: { folders: ['src/policy'], typesOnlyOf: ['src'] },
  console: { folders: ['middleware/admin/schemas'], typesOnlyOf: ['middleware'], packages: /^(?!cttm)/ },
  samples: { folders: [] },
};

const within = (path, folder) => path === folder || path.startsWith(`${folder}/`);
const fromRoot = (path) => relative(root, path).split(sep).join('/');

export const importDirections = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const room = Object.keys(ROOMS).find((folder) => within(fromRoot(context.filename), folder));
    if (!room) return {};
    const { packages = /./, typesOnlyOf = [] } = ROOMS[room];
    const folders = [...ROOMS[room].folders, ...(room === 'console' || room === 'samples' ? [] : ['src/base'])];

    function check(node) {
      const source = (node.source ?? node.arguments?.[0])?.value;
      if (typeof source !== 'string') return;
      const target = fromRoot(resolve(dirname(context.filename), source));
      const mayReach =
        folders.some((folder) => within(target, folder)) &&
        (node.importKind === 'type' || !typesOnlyOf.some((folder) => within(target, folder)));
      if (source.startsWith('.') ? within(target, room) || mayReach : packages.test(source)) return;
      context.report({ node, message: `${room}/ may not import ${source}. See docs/architecture.md.` });
    }
    return {
      'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check,
      'CallExpression[callee.name="require"]': check,
    };
  },
};
