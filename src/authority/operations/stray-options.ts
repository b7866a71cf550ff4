import { CttmError, quote } from '../../base/errors';
import { kindOf } from '../../policy/facts/names';
import { Warnings } from '../warnings';

type Call = (...args: unknown[]) => unknown;

/** A call that ignored one of these would do what its caller meant to prevent. */
const SAFEGUARDS = ['dryRun', 'ifRevision', 'as'];

const warnings = new Warnings('CTTM_IGNORED_OPTION');

/** Such as `dry_run` or `dryrun`. */
const isSpellingOf = (given: string, name: string): boolean =>
  given.replace(/[-_]/g, '').toLowerCase() === name.toLowerCase();

/** Refuses or warns of an argument past a method's last parameter. */
export function heedStray(method: string, stray: unknown, isDryRun = false): void {
  // `names.map(tenant.create)` passes an index and a list.
  if (Object.prototype.toString.call(stray) !== '[object Object]') return;
  const options = stray as Record<string, unknown>;
  const isMet = (name: string): boolean => name === 'dryRun' && (isDryRun || !options.dryRun);
  const unmet = [...SAFEGUARDS.filter((name) => name in options), ...Object.keys(options)].filter(
    (name) => !isMet(name),
  );
  const safeguard = SAFEGUARDS.find((name) => unmet.some((given) => isSpellingOf(given, name)));
  if (safeguard) {
    throw new CttmError(
      'invalid',
      `${method} does not take ${safeguard} here, and has done nothing. Give it to a handle: authority.tenant(name, { ${safeguard} }).`,
    );
  }
  const [ignored] = unmet;
  if (ignored !== undefined) warnings.give(`${method} has no place for the option ${quote(ignored)}, and ignores it.`);
}

/** `tenant.delete('bob@UTSA')` would delete UTSA. */
export function refuseStrayName(method: string, stray: unknown, tenant: string): void {
  if (typeof stray !== 'string' || !kindOf(stray)) return;
  throw new CttmError(
    'invalid',
    `${method} is about all of ${tenant}, so it takes no name such as ${quote(stray)}, and has done nothing. To remove a name, use remove.`,
  );
}

/** As `heedStray`, for methods that are written by hand. */
export function heedingStrayOptions<Methods extends object>(methods: Methods): Methods {
  const heeding: Record<string, Call> = {};
  for (const [method, call] of Object.entries(methods) as [string, Call][]) {
    heeding[method] = async (...args) => {
      for (const stray of args.slice(call.length)) heedStray(method, stray);
      return call(...args);
    };
  }
  return heeding as Methods;
}
