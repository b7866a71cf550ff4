import { randomUUID } from 'node:crypto';
import { CttmError, quote } from '../../base/errors';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import type { ScimResourceFact, TenantFact } from '../../policy/facts/facts';
import { resourceById } from '../../policy/facts/provisioned';
import { existingTenant, type View } from '../../policy/facts/view';
import { deprovision, SCIM_ACTION } from '../../policy/rules/provisioning';
import type { Quotas } from '../../policy/rules/safeguards';
import { currentScimKeys } from '../../policy/rules/scim-keys';
import { type Omission, Omissions } from '../../scim/omissions';
import { type Query, type Selection, selectorOf } from '../../scim/query';
import type { Json, ResourceType } from '../../scim/schemas';
import { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { AS_OPERATOR } from '../../engine/requests';
import type { Provisioner } from './keys';
import { noteOmissions } from './omitted';
import { represent, type Scene } from './represent';
import { Listings, nextPart, type Part, search } from './search';
import { create, endAccessOnly, readPatch, readReplacement, update, type Update, type Writing } from './writes';

export interface DirectoryRequest extends Provisioner {
  /** The tenant's SCIM URL. */
  base: string;
  quotas: Quotas;
  budget: Budget;
}

/** A page of a search. A long one is read in parts as it is sent, so that it is never in memory whole. */
export interface Found {
  total: number;
  /** The first part. */
  resources: Json[];
  /** The others, if there are any, each with the budget that it was read on. */
  more?: AsyncIterable<{ resources: Json[]; budget: Budget }>;
}

const listings = new WeakMap<Engine, Listings>();

function existing({ view, tenant }: Scene, type: ResourceType, id: string): ScimResourceFact {
  const resource = resourceById(view, tenant, type.name, id);
  if (resource) return resource;
  throw new CttmError('not_found', `No ${type.name} has the id ${quote(id)}.`);
}

/** A tenant's users and groups, for one request of its SCIM client. A write with no selection gives no resource. */
export class Directory {
  constructor(
    private readonly engine: Engine,
    private readonly request: DirectoryRequest,
  ) {}

  get(type: ResourceType, id: string, selection: Selection): Promise<Json> {
    return this.read((scene) => represent(scene, existing(scene, type, id), selectorOf(type, selection)));
  }

  async search(types: ResourceType[], query: Query): Promise<Found> {
    const kept = listings.get(this.engine) ?? new Listings();
    listings.set(this.engine, kept);
    const { total, resources, rest } = await this.read((scene) => search(scene, types, query, kept));
    return { total, resources, more: rest && this.partsFrom(rest) };
  }

  create(type: ResourceType, body: Json, selection: Selection): Promise<Json | undefined> {
    const id = randomUUID();
    return this.write('Create', type, (writing) => create(writing, id, body), selection);
  }

  replace(type: ResourceType, id: string, body: Json, selection: Selection): Promise<Json | undefined> {
    return this.update(type, id, (writing, before) => readReplacement(writing, before, body), selection);
  }

  modify(type: ResourceType, id: string, body: Json, selection?: Selection): Promise<Json | undefined> {
    return this.update(type, id, (writing, before) => readPatch(writing, before, body), selection);
  }

  delete(type: ResourceType, id: string): Promise<Json | undefined> {
    return this.write('Delete', type, (writing) => deprovision(writing.context, existing(writing, type, id)));
  }

  /** The key may have been revoked, or the tenant deleted, while the request waited. */
  private sceneIn(view: View, moment: Moment): Scene {
    const { tenant, keyId, base } = this.request;
    if (currentScimKeys(view, tenant, moment).some(({ id }) => id === keyId)) return { view, tenant, base };
    throw new CttmError('forbidden', 'This SCIM key has just been revoked, or has expired. Issue another.');
  }

  private read<T>(work: (scene: Scene) => Work<T>, budget = this.request.budget): Promise<T> {
    return this.engine.read((view, moment) => work(this.sceneIn(view, moment)), budget);
  }

  /** Each is like a request of its own: at the revision of its time, and within its own budget. */
  private async *partsFrom(first: Part['rest']): NonNullable<Found['more']> {
    for (let rest = first; rest;) {
      const [remainder, budget] = [rest, new Budget(this.request.tenant, true)];
      const part: Part = await this.read((scene) => nextPart(scene, remainder), budget);
      rest = part.rest;
      yield { resources: part.resources, budget };
    }
  }

  /** No quota, limit or fault of the whole keeps a leaver in. */
  private async update(
    type: ResourceType,
    id: string,
    readUpdate: (writing: Writing, before: ScimResourceFact) => Work<Update>,
    selection?: Selection,
  ): Promise<Json | undefined> {
    const attempt = (refusal?: CttmError): Promise<Json | undefined> =>
      this.write(
        'Update',
        type,
        function* (writing) {
          const before = existing(writing, type, id);
          const wanted = yield* readUpdate(writing, before);
          return yield* refusal ? endAccessOnly(writing, before, wanted, refusal) : update(writing, before, wanted);
        },
        selection,
      );
    try {
      return await attempt();
    } catch (error) {
      if (!(error instanceof CttmError) || !['invalid', 'limit'].includes(error.code)) throw error;
      return attempt(error);
    }
  }

  /** The last-admin rule does not bind it: a leaver must lose access, admin or not. */
  private async write(
    verb: 'Create' | 'Update' | 'Delete',
    type: ResourceType,
    work: (writing: Writing) => Work<ScimResourceFact | void>,
    selection?: Selection,
  ): Promise<Json | undefined> {
    const { tenant, keyId, quotas, budget } = this.request;
    let shown: Json | undefined;
    let omitted: [TenantFact, name: string, Omission[]] | undefined;
    function* plan(writing: Writing): Work<void> {
      const resource = yield* work(writing);
      if (resource) omitted = [existingTenant(writing.view, tenant), resource.name, writing.omissions.list()];
      if (resource && selection) shown = yield* represent(writing, resource, selectorOf(type, selection));
    }
    await this.engine.commit({
      ...AS_OPERATOR,
      action: SCIM_ACTION + verb + type.name,
      tenant,
      keyId,
      // A tombstone may weigh more than its user did.
      quotas: verb === 'Delete' ? { ...quotas, bytes: Infinity } : quotas,
      budget,
      plan: (context) =>
        plan({ ...this.sceneIn(context.draft, context.moment), context, type, omissions: new Omissions() }),
    });
    if (omitted) await noteOmissions(this.engine, ...omitted);
    return shown;
  }
}
