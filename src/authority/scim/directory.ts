import { randomUUID } from 'node:crypto';
import { CttmError, quote } from '../../base/errors';
import type { Moment } from '../../base/moment';
import type { Work } from '../../base/work';
import type { ScimResourceFact } from '../../policy/facts/facts';
import { resourceById } from '../../policy/facts/provisioned';
import type { View } from '../../policy/facts/view';
import { deprovision, SCIM_ACTION } from '../../policy/rules/provisioning';
import type { Quotas } from '../../policy/rules/safeguards';
import { currentScimKeys } from '../../policy/rules/scim-keys';
import { type Query, type Selection, selectorOf } from '../../scim/query';
import type { Json, ResourceType } from '../../scim/schemas';
import type { Budget } from '../budget';
import type { Engine } from '../engine';
import { AS_OPERATOR } from '../requests';
import type { Provisioner } from './keys';
import { represent, type Scene } from './represent';
import { Listings, search } from './search';
import { create, modify, replace, type Writing } from './writes';

export interface DirectoryRequest extends Provisioner {
  /** The tenant's SCIM URL. */
  base: string;
  quotas: Quotas;
  budget: Budget;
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

  search(types: ResourceType[], query: Query): Promise<Json> {
    const kept = listings.get(this.engine) ?? new Listings();
    listings.set(this.engine, kept);
    return this.read((scene) => search(scene, types, query, kept));
  }

  create(type: ResourceType, body: Json, selection: Selection): Promise<Json | undefined> {
    const id = randomUUID();
    return this.write('Create', type, (writing) => create(writing, id, body), selection);
  }

  replace(type: ResourceType, id: string, body: Json, selection: Selection): Promise<Json | undefined> {
    return this.write('Update', type, (writing) => replace(writing, existing(writing, type, id), body), selection);
  }

  modify(type: ResourceType, id: string, body: Json, selection?: Selection): Promise<Json | undefined> {
    return this.write('Update', type, (writing) => modify(writing, existing(writing, type, id), body), selection);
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

  private read(work: (scene: Scene) => Work<Json>): Promise<Json> {
    return this.engine.read((view, moment) => work(this.sceneIn(view, moment)), this.request.budget);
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
    function* plan(writing: Writing): Work<void> {
      const resource = yield* work(writing);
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
      plan: (context) => plan({ ...this.sceneIn(context.draft, context.moment), context, type }),
    });
    return shown;
  }
}
