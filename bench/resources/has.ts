import { type Authority, openAuthority } from 'cttm';
import { requirePeer } from '../peers';
import { cpuTimeOf, type Pass, type Race, race, timed, timesAfter } from '../race';
import { docQuestions, populateReaders, projectId, projectsOf, READ, type Route, userOf, viewerOf } from './workload';

const QUESTIONS = 1_000;
/** Giving casbin ten times as many takes long. */
const MOST_FOR_CASBIN = 10_000;

/** The peers' time grows with the grants, so they are asked fewer. */
const fewQuestions = (grants: number): ReturnType<typeof docQuestions> =>
  docQuestions('wide', grants, 2 * Math.ceil(50_000 / grants));

async function cttm(authority: Authority, reader: 'wide' | 'narrow', route: Route, grants: number): Promise<Pass> {
  const access = await authority.accessOf(userOf(reader, route));
  return timed(docQuestions(reader, grants, QUESTIONS), (all) =>
    all.every(({ resource, allowed }) => access.has(READ, { resource }) === allowed),
  );
}

function casl(grants: number): Pass {
  const { createMongoAbility, subject } = requirePeer('@casl/ability');
  const conditions = { tenant: 'acme', projectId: { $in: projectsOf('wide', grants).map(projectId) } };
  const ability = createMongoAbility([{ action: 'read', subject: 'Doc', conditions }]);
  const asked = fewQuestions(grants).map(({ resource, allowed }) => ({ doc: subject('Doc', resource), allowed }));
  return timed(asked, (all) => all.every(({ doc, allowed }) => ability.can('read', doc) === allowed));
}

/** Each project is a role, so the enforcer has no list of rules to scan. */
async function casbin(route: Route, grants: number): Promise<Pass> {
  const { newEnforcer, newModelFromString } = requirePeer('casbin');
  const model = [
    '[request_definition]\nr = sub, obj',
    '[policy_definition]\np = sub, obj',
    '[role_definition]\ng = _, _',
    '[policy_effect]\ne = some(where (p.eft == allow))',
    '[matchers]\nm = g(r.sub, r.obj)',
  ];
  const enforcer = await newEnforcer(newModelFromString(model.join('\n')));
  await enforcer.buildRoleLinks();
  const roles = enforcer.getRoleManager();
  const holder = route === 'direct' ? 'wide' : 'crew';
  if (route === 'partner') await roles.addLink('wide', holder);
  for (const project of projectsOf('wide', grants)) await roles.addLink(holder, projectId(project));
  return timed(fewQuestions(grants), (all) =>
    all.every(({ resource, allowed }) => enforcer.enforceSync('wide', resource.projectId) === allowed),
  );
}

export async function fillReaders(store: string, route: Route, grants: number): Promise<void> {
  const authority = await openAuthority({ store });
  await populateReaders(authority, route, grants);
  await authority.close();
}

export interface HasFigures {
  firstMs: number;
  firstPassNs: number;
  warm: Race;
  timesAfterChange: number;
}

export async function timeHas(store: string, route: Route, grants: number): Promise<HasFigures> {
  // These come first, since an authority that cannot hear from its store for so long stops answering.
  const peers: Record<string, Pass> = { CASL: casl(grants) };
  if (grants <= MOST_FOR_CASBIN) peers.casbin = await casbin(route, grants);
  const authority = await openAuthority({ store });
  const { resource } = docQuestions('wide', grants, 1)[0]!;
  const started = performance.now();
  if (!(await authority.accessOf(userOf('wide', route))).has(READ, { resource })) throw new Error('Wrong answer.');
  const firstMs = performance.now() - started;

  const wide = await cttm(authority, 'wide', route, grants);
  const firstPassNs = await cpuTimeOf(wide);
  const two = await cttm(authority, 'narrow', route, grants);
  const warm = await race(wide, { two, ...peers });
  const home = route === 'direct' ? 'acme' : 'sparks';
  const timesAfterChange = await timesAfter(wide, (round) =>
    authority.tenant(home).grant(viewerOf(2 * grants + round), { to: `wide#${home}` }),
  );
  await authority.close();
  return { firstMs, firstPassNs, warm, timesAfterChange };
}
