import { CttmError } from '../../base/errors';
import { type Authority, type Page, parseName, type Tenant } from '../../index';
import { STATE_IN_WORDS } from '../../policy/facts/trusts';
import { kindOf, type NameKind } from '../../policy/facts/names';
import type { ListedGrant } from '../../policy/shown/grants';
import type { Member } from '../../policy/shown/members';
import type { SplitPage } from '../../policy/shown/names';
import { catalogLines } from '../../policy/kinds/catalog';
import { factInWords } from '../../policy/kinds/in-words';
import { nameInWords } from '../../policy/kinds/words';
import { OBSTACLES } from '../chain';
import { readObject, readResourceName } from '../input';
import { printJson, printLines, printNote } from '../output';
import { allOf, pagesOf } from '../pages';
import type { Shared } from '../shared';
import { reading, requireName } from '../stores';
import type { LISTS } from '../tenant-commands';

interface Listing {
  json: object;
  lines: string[];
}

/** What a list can be of. `all` is the whole platform. */
type Subject = NameKind | 'tenant' | 'all';
type Lister = (authority: Authority, of: string, about: About) => Promise<Listing>;

/** The resource that a list is about, by its name or as the app's object. */
interface About {
  on?: { type: string; id: string };
  resource?: object;
}

const CONDITIONAL = ' (under a condition)';

const ofTenant =
  <T>(
    read: (tenant: Tenant, page: { after?: string }) => Promise<Page<T>>,
    lineOf: (item: T) => string = String,
  ): Lister =>
  async (authority, of) => {
    const items = await allOf((after) => read(authority.tenant(of), { after }));
    return { json: { items }, lines: items.map(lineOf) };
  };

const names =
  (read: (authority: Authority, of: string, page: { after?: string }) => Promise<SplitPage>): Lister =>
  async (authority, of, { resource }) => {
    const pages = await pagesOf((after) => read(authority, of, { after, ...(resource && { resource }) }));
    const mayBeOnResources = !resource && (await authority.catalog())?.resources;
    const mark = mayBeOnResources ? ' (under a condition, or on some resources)' : CONDITIONAL;
    const [items, conditional] = [pages.flatMap((page) => page.items), pages.flatMap((page) => page.conditional ?? [])];
    const lines = [...items, ...conditional.map((name) => name + mark)];
    return { json: { items, ...(conditional.length > 0 && { conditional }) }, lines };
  };

const grantLine = (grant: ListedGrant): string =>
  factInWords(
    { kind: 'grant', ...grant },
    grant.inCatalog && "the catalog's",
    grant.obstacle && `not in force: ${OBSTACLES[grant.obstacle]}`,
  );

function memberLine({ user, roles, conditional = [], suspended }: Member): string {
  const all = [...roles.map(nameInWords), ...conditional.map((role) => nameInWords(role) + CONDITIONAL)];
  return `${user}${suspended ? ' (suspended)' : ''}: ${all.join(', ')}`;
}

const grantsAt =
  (...ends: ('what' | 'to')[]): Lister =>
  async (authority, name) => {
    const tenant = authority.tenant(parseName(name).tenant);
    const lists = await Promise.all(ends.map((end) => allOf((after) => tenant.grants({ [end]: name, after }))));
    return { json: { items: lists.flat() }, lines: lists.flat().map(grantLine) };
  };

const grantsOfTenant: Lister = async (authority, of, { on }) => {
  if (!on) return ofTenant((tenant, page) => tenant.grants(page), grantLine)(authority, of, {});
  const pages = await pagesOf((after) => authority.tenant(of).grantsOn(on.type, on.id, { after }));
  const [items, sharedWith] = [pages.flatMap((page) => page.items), pages[0]?.sharedWith ?? []];
  const shares = sharedWith.map(({ role, partner, state }) => {
    const obstacle = state === 'live' ? '' : ` (the trust ${STATE_IN_WORDS[state]})`;
    return `share ${nameInWords(role)} with ${partner}${obstacle}`;
  });
  return { json: { items, sharedWith }, lines: [...items.map(grantLine), ...shares] };
};

const holders = names((authority, name, page) => authority.holdersOf(name, page));

const LISTERS: Record<(typeof LISTS)[number], Partial<Record<Subject, Lister>>> = {
  tenants: {
    all: names((authority, _, page) => authority.tenants(page)),
    user: names((authority, user, page) => authority.tenantsOf(user, page)),
  },
  users: { tenant: ofTenant((tenant, page) => tenant.users(page)) },
  roles: {
    tenant: ofTenant((tenant, page) => tenant.roles(page)),
    user: names((authority, user, page) => authority.rolesOf(user, page)),
  },
  permissions: {
    tenant: ofTenant((tenant, page) => tenant.permissions(page)),
    user: names((authority, user, page) => authority.permissionsOf(user, page)),
  },
  members: { tenant: ofTenant((tenant, page) => tenant.members(page), memberLine) },
  holders: { role: holders, permission: holders },
  grants: {
    tenant: grantsOfTenant,
    user: grantsAt('to'),
    role: grantsAt('to', 'what'),
    permission: grantsAt('what'),
  },
  trusts: {
    tenant: ofTenant(
      (tenant, page) => tenant.trusts(page),
      (trust) =>
        factInWords(
          { kind: 'trust', ...trust },
          trust.state !== 'suspended' && trust.state.replace('_', ' '),
          `${trust.grants} grant${trust.grants === 1 ? '' : 's'}`,
        ),
    ),
  },
  invitations: {
    tenant: ofTenant(
      (tenant, page) => tenant.invitations(page),
      (each) => factInWords({ kind: 'invitation', ...each }, each.maker && `by ${each.maker}`),
    ),
  },
  keys: {
    tenant: ofTenant(
      (tenant, page) => tenant.keys(page),
      (key) => factInWords({ kind: 'key', ...key }, key.label && `label ${JSON.stringify(key.label)}`),
    ),
  },
  catalog: {
    async all(authority) {
      const catalog = await authority.catalog();
      return { json: catalog ?? {}, lines: catalog ? [`version ${catalog.version}`, ...catalogLines(catalog)] : [] };
    },
  },
};

export async function list(
  name: keyof typeof LISTERS,
  argument: string | undefined,
  options: Shared & { tenant?: string; on?: string; resource?: string },
): Promise<void> {
  if (argument !== undefined && options.tenant !== undefined) {
    throw new CttmError('invalid', `Give ${argument} or --tenant, and not both.`);
  }
  const of = argument ?? options.tenant;
  const kind = of === undefined ? undefined : kindOf(of);
  const lister = LISTERS[name][kind ?? (of === undefined ? 'all' : 'tenant')];
  if (!lister) {
    const forms = Object.keys(LISTERS[name]).map(
      (each) => `cttm list ${name}${each === 'all' ? '' : ` ${each.toUpperCase()}`}`,
    );
    throw new CttmError('invalid', `Write it as: ${forms.join(', or ')}.`);
  }
  if (options.on !== undefined && lister !== grantsOfTenant) {
    throw new CttmError('invalid', 'Write it as: cttm list grants TENANT --on TYPE:ID.');
  }
  if (options.resource !== undefined && (lister !== holders || kind !== 'permission')) {
    throw new CttmError('invalid', 'Write it as: cttm list holders PERMISSION --resource JSON.');
  }
  const on = options.on === undefined ? undefined : readResourceName(options.on);
  const resource = await readObject(options.resource, '--resource');
  const { json, lines } = await reading(options, async (authority) => {
    if (kind) await requireName(authority, of as string);
    return lister(authority, of ?? '', { on, resource });
  });
  if (options.json) return printJson(json);
  if (lines.length === 0) printNote('Note: The list is empty.');
  printLines(lines);
}
