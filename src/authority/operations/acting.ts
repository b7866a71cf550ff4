import { CttmError, quote } from '../../base/errors';
import type { Moment } from '../../base/moment';
import { readFlag, readOptions, readWholeNumber } from '../../base/values';
import { inOneStep, type Work } from '../../base/work';
import { type Caller, requireRight } from '../../policy/decisions/callers';
import type { TenantFact } from '../../policy/facts/facts';
import { type AdminPermission, readName, readTenantName } from '../../policy/facts/names';
import { existingTenant, type View } from '../../policy/facts/view';
import type { Context } from '../../policy/rules/context';
import type { Preview } from '../../policy/shown/preview';
import { type Access, callerBehind } from '../access/access';
import { Budget } from '../../engine/work/budget';
import type { Engine } from '../../engine/engine';
import { type Acting, budgetFor, type Committed } from '../../engine/requests';
import { type Rule, runRule } from './rule';

export interface TenantOptions {
  /**
   * Acts for this user: with the user's rights and the quotas, and named in the audit trail.
   * Pass `req.access` to keep to the limits of the user's key or session too.
   */
  as?: string | Access;
  /** Lets a change leave the tenant with no admin, or replace a scope that has roles on a resource. */
  force?: boolean;
  /** Refuse a change with `conflict` unless it does just what it would have done at this revision. */
  ifRevision?: number;
  /** Every change changes nothing, and resolves to a preview. */
  dryRun?: boolean;
}

/** Who calls, and how: what `TenantOptions` or a request come to. */
export interface CallOptions extends Acting, Pick<TenantOptions, 'ifRevision' | 'dryRun'> {
  /** Hears of the revision that each read was made at. */
  onRead?(revision: number): void;
}

const TENANT_OPTIONS = ['as', 'force', 'ifRevision', 'dryRun'] as const;

export function readCaller(value: unknown, name: string): Caller {
  if (typeof value === 'string') return { user: readName(value, ['user']) };
  const caller = callerBehind(value);
  if (caller) return caller;
  throw new CttmError('invalid', `${name} must be a user's full name or an Access, not ${quote(value)}.`);
}

export function readCallOptions(
  { settings }: Engine,
  options: unknown,
  of: string,
  known: readonly string[] = TENANT_OPTIONS,
): CallOptions {
  const given = readOptions(options, known, of);
  // A user who turned out to be undefined must not become the operator.
  const caller = 'as' in given ? readCaller(given.as, 'as') : 'operator';
  return {
    caller,
    quotas: caller === 'operator' ? undefined : settings.quotas,
    force: readFlag(given.force, 'force'),
    ifRevision: readWholeNumber(given.ifRevision, 'ifRevision'),
    dryRun: readFlag(given.dryRun, 'dryRun'),
  };
}

/** Reads and changes the policy as one tenant, for one caller. Every operation goes through it. */
export class ActingTenant {
  constructor(
    readonly engine: Engine,
    private readonly written: string,
    readonly options: CallOptions,
  ) {}

  get tenant(): string {
    return readTenantName(this.written);
  }

  with(options: Partial<CallOptions>): ActingTenant {
    return new ActingTenant(this.engine, this.tenant, { ...this.options, ...options });
  }

  /** For one request, with all of its parts. */
  budget(): Budget {
    return this.options.dryRun ? new Budget(this.tenant, true) : budgetFor(this.options, this.tenant);
  }

  /** Reads one revision, at which the caller has the right and the tenant exists. `viewer` is its name as first written. */
  async read<T>(
    work: (view: View, viewer: string, moment: Moment, revision: number) => Work<T>,
    right: AdminPermission = 'tenant.read',
  ): Promise<T> {
    const { tenant, options } = this;
    const [result, at] = await this.engine.read(
      function* (view, moment, revision) {
        yield* requireRight(view, options.caller, right, tenant, moment);
        return [yield* work(view, existingTenant(view, tenant).name, moment, revision), revision] as const;
      },
      budgetFor(options, tenant),
    );
    options.onRead?.(at);
    return result;
  }

  /** The very tenant whose records the caller may read, and not a namesake. */
  tenantFact(): Promise<TenantFact> {
    return this.read((view, viewer) => inOneStep(() => existingTenant(view, viewer)));
  }

  /** For a change that fetches or parses before it is judged, which a stranger must not be able to start. */
  async requireMayChange(): Promise<void> {
    const { engine, options, tenant } = this;
    if (options.caller === 'operator') return;
    await engine.refresh();
    await engine.read(
      (view, moment) => requireRight(view, options.caller, 'tenant.manage', tenant, moment),
      this.budget(),
    );
  }

  /** Makes a change, or previews it. Its plan gets the tenant's name as it was given. */
  async change(action: string, rules: (context: Context) => Work<void>, budget?: Budget): Promise<Committed | Preview> {
    const { caller, quotas, force, ifRevision, dryRun } = this.options;
    let warnings: string[] = [];
    const plan = (context: Context): Work<void> => {
      ({ warnings } = context.draft);
      return rules({ ...context, force });
    };
    const request = { caller, quotas, force, ifRevision, action, tenant: this.tenant, plan, budget };
    const result = await (dryRun ? this.engine.preview(request) : this.engine.commit(request));
    return warnings.length > 0 ? { ...result, warnings } : result;
  }

  /** Makes a change that is one rule. */
  follow<Change>(action: string, rule: Rule<Change>, change: Change): Promise<Committed | Preview> {
    return this.change(action, (context) => runRule(rule, context, this.tenant, change, this.options.caller));
  }
}
