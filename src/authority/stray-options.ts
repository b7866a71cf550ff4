import { CttmError, quote } from '../base/errors';
import { Warnings } from './warnings';

type Call = (...args: unknown[]) => unknown;

/** A call that ignored one of these would do what its caller meant to prevent. */
const SAFEGUARDS = ['dryRun', 'ifRevision', 'as'];

const warnings = new Warnings('CTTM_IGNORED_OPTION');

function heed(method: string, stray: unknown, isDryRun: boolean): void {
  // `names.map(tenant.create)` passes an index and a list.
  if (Object.prototype.toString.call(stray) !== '[object Object]') return;
  const options = stray as Record<string, unknown>;
  const isMet = (name: string): boolean => name === 'dryRun' && (isDryRun || !options.dryRun);
  const safeguard = SAFEGUARDS.find((name) => name in options && !isMet(name));
  if (safeguard) {
    throw new CttmError(
      'invalid',
      `${method} does not take ${safeguard} here, and has done nothing. Give it to a handle: authority.tenant(name, { ${safeguard} }).`,
    );
  }
  const ignored = Object.keys(options).find((name) => !isMet(name));
  if (ignored !== undefined) warnings.give(`${method} has no place for the option ${quote(ignored)}, and ignores it.`);
}

/** Makes methods notice options past their last parameter, which JavaScript would drop in silence. */
export function heedingStrayOptions<Methods extends object>(methods: Methods, isDryRun = false): Methods {
  const heeding: Record<string, Call> = {};
  for (const [method, call] of Object.entries(methods) as [string, Call][]) {
    heeding[method] = async (...args) => {
      for (const stray of args.slice(call.length)) heed(method, stray, isDryRun);
      return call(...args);
    };
  }
  return heeding as Methods;
}
