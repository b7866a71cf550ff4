// Checks on the catalog's workload, beside CASL with one ability for each role.
import { type Authority, type CatalogDefinition, openAuthority } from 'cttm';
import {
  actionsOf,
  CATALOG_ROLES,
  catalogOf,
  type CatalogQuestion,
  catalogQuestions,
  populateWithCatalog,
} from './catalog-workload';
import { type Ability, requirePeer } from './peers';
import { flat } from './questions';
import { awaited, cpuTimeOf, type Pass, type Race, race, timed, timesAfter, warmTimeOf } from './race';
import { rounded, whole } from './report';
import { usedMb } from './timing';

const RELEASES = 3;
const TENANTS_TO_WARM_UP = 1_000;

interface Member {
  tenant: string;
  ability: Ability;
}

/** What an app with CASL would keep: each user's tenant, and the ability of the user's role. */
function membersOf(questions: CatalogQuestion[]): Map<string, Member> {
  const { createMongoAbility } = requirePeer('@casl/ability');
  const abilities = CATALOG_ROLES.map((_, rank) => createMongoAbility([{ action: actionsOf(rank), subject: 'all' }]));
  return new Map(
    questions.map(({ user, member }) => [flat(user), { tenant: member.tenant, ability: abilities[member.rank] }]),
  );
}

function raceCheck(cttm: Pass, questions: CatalogQuestion[]): Promise<Race> {
  const members = membersOf(questions);
  async function can(user: string, tenant: string, action: string): Promise<boolean> {
    const member = members.get(user);
    return member?.tenant === tenant && member.ability.can(action, 'all');
  }
  async function CASL(): Promise<number> {
    for (const { user, tenant, action, allowed } of questions) {
      if ((await can(user, tenant, action)) !== allowed) throw new Error('Wrong answer.');
    }
    return questions.length;
  }
  return race(cttm, { CASL });
}

async function raceHas(authority: Authority, questions: CatalogQuestion[]): Promise<Race> {
  const members = membersOf(questions);
  const accesses = await Promise.all(questions.map(({ user }) => authority.accessOf(user)));
  const asked = questions.map(({ user, permission, action, tenant, allowed }, at) => {
    return { permission, action, tenant, allowed, access: accesses[at]!, member: members.get(user)! };
  });
  const cttm = timed(asked, (all) =>
    all.every(({ access, permission, allowed }) => access.has(permission) === allowed),
  );
  const CASL = timed(asked, (all) =>
    all.every(
      ({ member, tenant, action, allowed }) =>
        (member.tenant === tenant && member.ability.can(action, 'all')) === allowed,
    ),
  );
  return race(cttm, { CASL });
}

function withNewPermission(version: number): CatalogDefinition {
  return { version, permissions: [`new${version}`], roles: { viewer: { permissions: [`new${version}`] } } };
}

function withNewRole(version: number): CatalogDefinition {
  const { roles, permissions } = catalogOf(version);
  return { version, permissions, roles: { ...roles, [`new${version}`]: { inherits: ['viewer'] } } };
}

/** How many times a warm check the first pass after a release takes. */
function afterReleases(authority: Authority, pass: Pass, release: typeof withNewRole): Promise<number> {
  return timesAfter(
    pass,
    async () => authority.defineCatalog(release((await authority.catalog())!.version + 1)),
    RELEASES,
  );
}

/** Gives a pass on another policy, so that a first check does not also pay for compiling the code. */
async function warmUp(authority: Authority): Promise<Pass> {
  await populateWithCatalog(authority, TENANTS_TO_WARM_UP);
  const pass = awaited(authority.check, catalogQuestions(TENANTS_TO_WARM_UP));
  await afterReleases(authority, pass, withNewRole);
  return pass;
}

const beside = ({ cttm, others: { CASL } }: Race): string =>
  `${CASL!.ratio.toFixed(2)} (${whole(cttm)} and ${whole(CASL!.time)} ns)`;

export async function catalogChecks(tenants: number): Promise<Record<string, string>> {
  const [authority, other] = [await openAuthority(), await openAuthority()];
  const otherPass = await warmUp(other);
  await populateWithCatalog(authority, tenants);
  const questions = catalogQuestions(tenants);
  const pass = awaited(authority.check, questions);

  const beforeMb = usedMb();
  await warmTimeOf(otherPass, 30);
  const first = (await cpuTimeOf(pass)) / (await warmTimeOf(pass));
  const addedMb = usedMb() - beforeMb;
  const figures = {
    "`await check`, times CASL's": beside(await raceCheck(pass, questions)),
    "`access.has`, times CASL's": beside(await raceHas(authority, questions)),
    "each user's first check, times a warm one": rounded(first),
    'the same after a release that adds a permission': rounded(await afterReleases(authority, pass, withNewPermission)),
    'the same after a release that adds a role': rounded(await afterReleases(authority, pass, withNewRole)),
    'MB that the checks add': rounded(addedMb),
  };
  await Promise.all([authority.close(), other.close()]);
  return figures;
}
