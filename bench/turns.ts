// cttm, CASL and the floor, timed in turns in one process, on a policy that was built by changes.
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Access, type Authority, openAuthority } from 'cttm';
import { floor, PEERS, requirePeer } from './peers';
import { isPermission, type Quiz, quizFor } from './questions';
import { type Check, collectGarbage, median, timePass } from './timing';
import { populate, seeded, tenantName, userName, USERS } from './workload';

const ROUNDS = 30;

/** Asks all the questions, and says how many. */
type Pass = () => number | Promise<number>;

export interface Race {
  /** Nanoseconds, and the median of the rounds' ratios to each of the others. */
  cttm: number;
  others: Record<string, { time: number; ratio: number }>;
}

interface Ability {
  can(action: string, subject: unknown): boolean;
}

async function race(cttm: Pass, others: Record<string, Pass>): Promise<Race> {
  const passes = [cttm, ...Object.values(others)];
  const times = passes.map((): number[] => []);
  collectGarbage();
  for (let round = -10; round < ROUNDS; round++) {
    for (let turn = 0; turn < passes.length; turn++) {
      const at = (round + 10 + turn) % passes.length;
      // The process's own time, so that other programs on the machine count for less.
      const before = process.cpuUsage();
      const count = await passes[at]!();
      const { user, system } = process.cpuUsage(before);
      if (round >= 0) times[at]!.push((1_000 * (user + system)) / count);
    }
    await nextTurn();
  }
  const [ours, ...theirs] = times as [number[], ...number[][]];
  const figures = theirs.map((each) => ({
    time: median(each),
    ratio: median(each.map((time, at) => ours[at]! / time)),
  }));
  return {
    cttm: median(ours),
    others: Object.fromEntries(Object.keys(others).map((name, at) => [name, figures[at]!])),
  };
}

/** Each caller passes a loop of its own, so that no call site is shared. A wrong answer ends the run. */
function timed<Q>(questions: Q[], allAreRight: (questions: Q[]) => boolean): Pass {
  return () => {
    if (!allAreRight(questions)) throw new Error('Wrong answer.');
    return questions.length;
  };
}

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
  const awaited = (check: Check) => () => timePass(check, quiz.questions).then(() => quiz.questions.length);
  const results = {
    '`await check`': await race(awaited(authority.check), {
      CASL: awaited(ofCasl),
      floor: awaited(ofFloor),
    }),
    '`access.has`': await raceHas(authority, quiz),
    '`access.has`, with an ownership condition': await raceOwnership(authority, tenants, quiz.questions.length),
  };
  await authority.close();
  return results;
}
