// cttm, CASL and the floor, timed in turns in one process, on a policy that was built by changes.
import { type Access, type Authority, openAuthority } from 'cttm';
import { type Ability, floor, PEERS, requirePeer } from './peers';
import { isPermission, type Quiz, quizFor } from './questions';
import { awaited, type Race, race, timed } from './race';
import { populate, seeded, tenantName, userName, USERS } from './workload';

async function accessesOf(authority: Authority, users: Iterable<string>): Promise<Map<string, Access>> {
  const accesses = new Map<string, Access>();
  for (const user of new Set(users)) accesses.set(user, await authority.accessOf(user));
  return accesses;
}

async function raceHas(authority: Authority, { questions, holdings }: Quiz): Promise<Race> {
  const { createMongoAbility } = requirePeer('@casl/ability');
  const accesses = await accessesOf(authority, holdings.keys());
  const ready = new Map(
    [...holdings].map(([user, held]) => {
      const action = held.filter(isPermission);
      const ability = createMongoAbility([{ action, subject: 'all' }]) as Ability;
      return [user, { access: accesses.get(user)!, ability, set: new Set(action) }];
    }),
  );
  const asked = questions.map(({ user, permission, allowed }) => {
    const { access, ability, set } = ready.get(user)!;
    return { access, ability, set, permission, allowed };
  });
  return race(
    timed(asked, (all) => all.every(({ access, permission, allowed }) => access.has(permission) === allowed)),
    {
      CASL: timed(asked, (all) =>
        all.every(({ ability, permission, allowed }) => ability.can(permission, 'all') === allowed),
      ),
      floor: timed(asked, (all) => all.every(({ set, permission, allowed }) => set.has(permission) === allowed)),
    },
  );
}

/** Everyone may edit their own documents. Half of those asked about are the asker's. */
async function raceOwnership(authority: Authority, tenants: number, count: number): Promise<Race> {
  const { createMongoAbility, subject } = requirePeer('@casl/ability');
  const random = seeded(-4);
  const picks = Array.from({ length: count }, () => ({ tenant: random(tenants), number: random(USERS) }));
  for (const tenant of new Set(picks.map((pick) => tenantName(pick.tenant)))) {
    await authority.tenant(tenant).apply([
      { op: 'create', name: `edit%${tenant}` },
      { op: 'grant', what: `edit%${tenant}`, to: `role0#${tenant}`, when: 'resource.owner == user.name' },
    ]);
  }
  const accesses = await accessesOf(
    authority,
    picks.map(({ tenant, number }) => userName(tenant, number)),
  );
  const abilityOf = (owner: string): Ability =>
    createMongoAbility([{ action: 'edit', subject: 'Doc', conditions: { owner } }]);
  const abilities = new Map([...accesses.keys()].map((user) => [user, abilityOf(user)]));
  // One string for each tenant, as CASL's action is one constant.
  const permissions = Array.from({ length: tenants }, (_, tenant) => `edit%${tenantName(tenant)}`);
  const asked = picks.map(({ tenant, number }) => {
    const [user, allowed] = [userName(tenant, number), random(2) === 0];
    const doc: unknown = subject('Doc', { owner: userName(tenant, allowed ? number : (number + 1) % USERS) });
    return {
      access: accesses.get(user)!,
      ability: abilities.get(user)!,
      permission: permissions[tenant]!,
      doc,
      allowed,
    };
  });
  return race(
    timed(asked, (all) =>
      all.every(({ access, permission, doc, allowed }) => access.has(permission, { resource: doc }) === allowed),
    ),
    { CASL: timed(asked, (all) => all.every(({ ability, doc, allowed }) => ability.can('edit', doc) === allowed)) },
  );
}

export async function inTurns(tenants: number): Promise<Record<string, Race>> {
  const quiz = quizFor(tenants);
  const authority = await openAuthority();
  await populate(authority, tenants);
  const [ofFloor, ofCasl] = [floor(quiz), await PEERS['CASL, an ability prebuilt for each user']!(quiz, tenants)];
  const results = {
    '`await check`': await race(awaited(authority.check, quiz.questions), {
      CASL: awaited(ofCasl, quiz.questions),
      floor: awaited(ofFloor, quiz.questions),
    }),
    '`access.has`': await raceHas(authority, quiz),
    '`access.has`, with an ownership condition': await raceOwnership(authority, tenants, quiz.questions.length),
  };
  await authority.close();
  return results;
}
