import { CttmError } from '../../base/errors';
import type { Caller } from '../decisions/callers';
import { type GrantFact, partiesOf, TRUST_TYPES, type TrustRef } from '../facts/facts';
import { fold, sameName } from '../facts/names';
import { FILE_LISTS } from '../kinds/table';
import { located } from '../../base/source-positions';
import { type Part, type Stated, type Statement, unlistedIn } from './statement';
import { existingTenant, lookAhead, type View } from '../facts/view';
import { inOneStep, type Work } from '../../base/work';
import { stateBinding } from './bindings';
import { type CatalogReleaseOptions, type CatalogReport, defineCatalog, takesOver } from './catalog';
import type { Context } from './context';
import { confirmDomains, keepOnlyDomains } from './domains';
import { finished, listedRulesOf } from './kinds/table';
import { prune } from './prune';
import type { StatedCatalog } from './stated-catalog';
import { stateGrant } from './stated-grants';
import { stateName, stateTenant } from './stated-facts';
import { deleteTenant } from './tenants';
import { setTrustTypes, type Unlisted } from './trusts';

export interface ApplyOptions {
  /** Acts as this tenant, under the ordinary rules. Without it, as the operator, who may restore what is dormant. */
  as?: string;
  caller: Caller | 'operator';
  prune: boolean;
  adopt?: CatalogReleaseOptions['adopt'];
  onCatalog?(report: CatalogReport): void;
  /** Makes a tenant's sign-in settings the stated ones, or removes them. */
  stateSso(context: Context, tenant: string, settings: object | undefined): Work<void>;
}

function* onLine({ line }: Stated, work: Work<unknown>): Work<void> {
  try {
    yield* work;
  } catch (error) {
    throw located(error, { line });
  }
}

function requireOwnPart(view: View, { trustTypes, catalog, deletedTenants, parts }: Statement, tenant: string): void {
  const refuse = ({ line }: Stated, message: string): never => {
    throw located(new CttmError('forbidden', message), { line });
  };
  const other = parts.find((part) => !sameName(part.tenant, tenant));
  if (other) refuse(other, `${tenant} can state only its own part. Remove ${other.tenant}.`);
  if (trustTypes) refuse(trustTypes, 'Only the operator sets trustTypes. Remove it.');
  if (catalog) refuse(catalog, 'Only the operator sets the catalog. Remove it.');
  if (deletedTenants[0]) refuse(deletedTenants[0], 'Only the operator sets deletedTenants. Remove it.');
  const [part] = parts;
  if (!part) throw new CttmError('invalid', `The file has no part for ${tenant}. Put it under tenants.`);
  if (part.sponsor !== undefined && part.sponsor !== view.tenant(tenant)?.sponsor) {
    refuse(part, 'Only the operator sets sponsor. Remove it.');
  }
}

function* retire(context: Context, name: string, mayDelete: boolean): Work<void> {
  if (!mayDelete && context.draft.tenant(name)) {
    throw new CttmError('conflict', `This would delete the tenant ${name}. To do that, apply it with prune.`, {
      reason: 'prune_needed',
    });
  }
  yield* deleteTenant(context, name);
  yield context.draft.put({ kind: 'retired', name: fold(name) });
}

function* stateCatalog(context: Context, catalog: StatedCatalog, options: ApplyOptions): Work<void> {
  const report = yield* defineCatalog(context, catalog, options);
  options.onCatalog?.(report);
}

/** Refuses if a changed trust has cost a grant that the file has not rested on another. */
function* requireGrantsKept(draft: Context['draft'], trust: TrustRef): Work<void> {
  let [lost, first]: [number, GrantFact | undefined] = [0, undefined];
  for (const grant of draft.base.grantsOn(trust)) {
    if (!draft.find(grant) && lost++ === 0) first = grant;
    yield;
  }
  if (!first) return;
  const others = lost > 1 ? `, and ${lost - 1} more` : '';
  throw new CttmError(
    'conflict',
    `This would delete the grant of ${first.what} to ${first.to}${others}. To do that, apply it with prune.`,
    { reason: 'prune_needed' },
  );
}

function* tenantsIn({ parts }: Statement): Iterable<string | undefined> {
  for (const { tenant, sponsor, grants, lists } of parts) {
    yield* [tenant, sponsor];
    for (const { what, to } of grants) yield* [what, to];
    for (const list of Object.values(lists)) for (const fact of list) yield* partiesOf(fact);
  }
}

/**
 * Makes the policy what a file states. Each kind of thing is done for all tenants before the next,
 * so the order within the file does not matter.
 */
export function* applyStatement(context: Context, statement: Statement, options: ApplyOptions): Work<void> {
  const { draft } = context;
  const byOperator = options.as === undefined;
  if (options.as !== undefined) requireOwnPart(draft, statement, existingTenant(draft, options.as).name);
  yield* lookAhead(draft, tenantsIn(statement));

  function* forEach<T extends Stated>(
    itemsOf: (part: Part) => readonly T[],
    state: (tenant: string, item: T, part: Part) => Work<unknown>,
  ): Work<void> {
    for (const part of statement.parts) {
      const tenant = draft.tenant(part.tenant)?.name ?? part.tenant;
      for (const item of itemsOf(part)) yield yield* onLine(item, state(tenant, item, part));
      yield;
    }
  }
  const whole = (part: Part): Part[] => [part];
  const changedTrusts: (Stated & { trust: TrustRef })[] = [];

  for (const stated of statement.deletedTenants) yield* onLine(stated, retire(context, stated.name, options.prune));
  yield* forEach(whole, (_, part) => inOneStep(() => stateTenant(context, part)));
  // A file that turns a type off may still hold its dormant trusts.
  if (statement.trustTypes) setTrustTypes(context, TRUST_TYPES);
  const isSpared = takesOver(statement.catalog, options.adopt);
  if (options.prune) yield* forEach(whole, (tenant, part) => prune(context, tenant, part, isSpared));

  yield* forEach(
    (part) => part.names,
    (tenant, name) =>
      inOneStep(() => {
        stateName(context, tenant, name, byOperator);
        for (const binding of name.bindings ?? []) stateBinding(context, name.name, binding, options.caller);
      }),
  );
  // After the names, so that a role which a tenant lists becomes the catalog's only by adoption.
  if (statement.catalog) yield* onLine(statement.catalog, stateCatalog(context, statement.catalog, options));
  const unlisted = new Map<Part, Unlisted>();
  for (const part of statement.parts) unlisted.set(part, yield* unlistedIn(part, options.prune));
  for (const { kind } of FILE_LISTS) {
    yield* forEach(
      (part) => part.lists[kind],
      function* (tenant, stated, part) {
        const step = listedRulesOf(stated).state(context, tenant, stated, byOperator, unlisted.get(part) as Unlisted);
        const trust = yield* finished(step);
        if (trust) changedTrusts.push({ line: stated.line, trust });
      },
    );
  }
  yield* forEach(
    (part) => part.grants,
    (tenant, grant) => stateGrant(context, tenant, grant, byOperator),
  );
  yield* forEach(
    (part) => (part.sso || options.prune ? [{ line: part.line, settings: undefined, ...part.sso }] : []),
    (tenant, { settings }) => options.stateSso(context, tenant, settings),
  );
  // New settings take the attributes that they drop from every user, and those that the file states must stay.
  yield* forEach(
    (part) => (part.sso ? part.names.filter((name) => name.attributes) : []),
    (tenant, name) => inOneStep(() => stateName(context, tenant, name, byOperator)),
  );
  // All tenants give domains up before any takes one, so that a file can move one.
  for (const state of [keepOnlyDomains, confirmDomains]) {
    yield* forEach(
      (part) => (part.domains || (options.prune && byOperator) ? [part] : []),
      (tenant, { domains = [] }) => inOneStep(() => state(context, tenant, domains, byOperator)),
    );
  }

  if (statement.trustTypes) setTrustTypes(context, statement.trustTypes.types);
  for (const { line, trust } of options.prune ? [] : changedTrusts) {
    yield* onLine({ line }, requireGrantsKept(draft, trust));
  }
}
