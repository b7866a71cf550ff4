// acme has projects, and documents in them. Its people, and the crews of its partner sparks, may read some of the projects.
import { type Authority, type Change, roleOn, type Tenant } from 'cttm';
import { range, seeded } from '../workload';

export const READ = 'doc.read%acme';
export const CATALOG = {
  permissions: ['doc.read', 'doc.edit'],
  resources: { project: {}, doc: { permissions: ['doc.read', 'doc.edit'], in: { project: 'projectId' } } },
  roles: { viewer: { permissions: ['doc.read'] }, editor: { inherits: ['viewer'], permissions: ['doc.edit'] } },
};

/** Whether the grants go to users of acme, or to roles of sparks. */
export type Route = 'direct' | 'partner';
/** `wide` reads the even projects, `other` the odd ones, and `narrow` two of them. */
type Reader = 'wide' | 'other' | 'narrow';

export const userOf = (reader: Reader, route: Route): string => `${reader}@${route === 'direct' ? 'acme' : 'sparks'}`;
/** As the text of an ObjectId. */
export const projectId = (project: number): string => project.toString(16).padStart(24, '0');
export const viewerOf = (project: number, tenant = 'acme'): string =>
  roleOn(`viewer#${tenant}`, 'project', projectId(project));

export function projectsOf(reader: Reader, grants: number): number[] {
  return range(reader === 'narrow' ? 2 : grants).map((at) => 2 * at + (reader === 'other' ? 1 : 0));
}

export async function addBuilders(authority: Authority): Promise<Record<'acme' | 'sparks', Tenant>> {
  await authority.defineCatalog(CATALOG);
  return { acme: await authority.createTenant('acme'), sparks: await authority.createTenant('sparks') };
}

export async function populateReaders(authority: Authority, route: Route, grants: number): Promise<void> {
  const { acme, sparks } = await addBuilders(authority);
  await acme.trust('sparks', 'gamma', { scope: ['viewer#acme'] });
  const home = route === 'direct' ? acme : sparks;
  for (const reader of ['wide', 'other', 'narrow'] as const) {
    const [user, crew] = [userOf(reader, route), `${reader}#${home.name}`];
    await home.apply([
      { op: 'create', name: user },
      { op: 'create', name: crew },
      { op: 'grant', what: crew, to: user },
    ]);
    const to = route === 'direct' ? user : crew;
    await home.apply(projectsOf(reader, grants).map((each): Change => ({ op: 'grant', what: viewerOf(each), to })));
  }
}

export interface DocQuestion {
  resource: { _id: string; tenant: string; projectId: string };
  allowed: boolean;
}

/** Every second one is denied. It is about a project that somebody else may read, which takes longer than one that nobody may. */
export function docQuestions(reader: 'wide' | 'narrow', grants: number, count: number): DocQuestion[] {
  const random = seeded(-22);
  return range(count).map((at) => {
    const allowed = at % 2 === 0;
    const project = allowed ? 2 * random(reader === 'wide' ? grants : 2) : 2 * random(grants) + 1;
    return { resource: { _id: projectId(at), tenant: 'acme', projectId: projectId(project) }, allowed };
  });
}
