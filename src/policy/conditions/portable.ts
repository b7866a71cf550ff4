// Carries a resource or a context to a service as JSON, so that its conditions see there what they would see here.
// No condition can name a field that starts with `$`, so such keys mark what JSON lacks. An app's own get a second `$`.
import { CttmError } from '../../base/errors';
import { countFields, PartlyKnown, readField, surveyOf, UNREADABLE } from './fields';
import { Decimal } from './numbers';
import { Time } from './times';
import { Fields, Id, isList, OPAQUE, Reference, type Value, valueOf } from './values';

const MOST = { depth: 32, values: 100_000 };

const DECIMAL = /^-?\d{1,40}(\.\d{1,40})?(E[+-]\d{1,4})?$/;
const LONG = /^-?\d{1,19}$/;

/** What is not known of an object. Without it the service would take an unknown field for a missing one. */
interface Gaps {
  unknown: string[];
  /** If given, only these are known to be missing, and all others are unknown. */
  missing?: string[];
  count?: number;
}

function scalarToSend(value: Value): unknown {
  if (value instanceof Time) return { $date: value.ms };
  if (value instanceof Id) return { $oid: value.hex };
  if (value instanceof Decimal) return { $decimal: value.digits };
  if (typeof value === 'bigint') return { $long: String(value) };
  if (value === Infinity || value === -Infinity) return { $infinity: Math.sign(value) };
  return value === OPAQUE ? { $opaque: true } : value;
}

/** `isProxy` tells the objects that may answer for keys which they do not list. */
export function toPortable(given: unknown, name: string, isProxy: (source: object) => boolean): unknown {
  let values = 0;
  const populatedAbove = new Set<unknown>();

  function fieldsToSend(fields: Fields, depth: number): object {
    const survey = surveyOf(fields);
    const isComplete = survey.isComplete && !isProxy(fields.source);
    const [entries, unknown, missing]: [[string, unknown][], string[], string[]] = [[], [], []];
    for (const key of survey.names) {
      const field = readField(fields.source, key);
      if (field === undefined) missing.push(key);
      else if (typeof field === 'symbol') unknown.push(key);
      else entries.push([key.startsWith('$') ? `$${key}` : key, convert(field, depth + 1)]);
    }
    const gaps: Gaps = { unknown, missing: isComplete ? undefined : missing, count: countFields(fields) };
    if (unknown.length > 0 || !isComplete || gaps.count !== entries.length) entries.push(['$gaps', gaps]);
    return Object.fromEntries(entries);
  }

  function referenceToSend({ stored, loaded }: Reference, depth: number): object {
    // Two documents may be populated with each other.
    if (populatedAbove.has(loaded) || !(valueOf(loaded) instanceof Fields)) return { $ref: convert(stored, depth + 1) };
    populatedAbove.add(loaded);
    const sent = { $ref: convert(stored, depth + 1), $loaded: convert(loaded, depth + 1) };
    populatedAbove.delete(loaded);
    return sent;
  }

  function convert(each: unknown, depth: number): unknown {
    if (depth > MOST.depth || ++values > MOST.values) {
      throw new CttmError(
        'limit',
        `To be sent to the service, ${name} may have ${MOST.values} values, ${MOST.depth} deep.`,
      );
    }
    if (each instanceof Reference) return referenceToSend(each, depth);
    const value = valueOf(each);
    if (isList(value)) return Array.from(value, (item) => convert(item, depth + 1));
    return value instanceof Fields ? fieldsToSend(value, depth) : scalarToSend(value);
  }

  // A condition can read nothing of a list here, as of what was not passed.
  return given === undefined || given === null || Array.isArray(given) ? undefined : convert(given, 0);
}

type Sent = Record<string, unknown>;

/** Anything malformed becomes NaN, which is comparable with nothing. */
function scalarFrom({ $date, $oid, $decimal, $long, $infinity }: Sent): unknown {
  if (typeof $date === 'number') return new Date($date);
  if (typeof $oid === 'string') return new Id($oid);
  if (typeof $decimal === 'string' && DECIMAL.test($decimal)) return new Decimal($decimal);
  if (typeof $long === 'string' && LONG.test($long)) return BigInt($long);
  return typeof $infinity === 'number' ? $infinity * Infinity : NaN;
}

function withGaps(entries: [string, unknown][], sent: unknown): PartlyKnown {
  const { unknown, missing, count } = Object(sent) as Sent;
  const fields = new Map<unknown, unknown>(entries);
  for (const key of Array.isArray(missing) ? missing : []) fields.set(key, undefined);
  for (const key of Array.isArray(unknown) ? unknown : []) fields.set(key, UNREADABLE);
  const isComplete = Array.isArray(unknown) && missing === undefined;
  return new PartlyKnown(fields, isComplete, typeof count === 'number' ? count : undefined);
}

export function fromPortable(given: unknown, depth = 0): unknown {
  if (typeof given !== 'object' || given === null) return given;
  if (depth > MOST.depth) return NaN;
  const inner = (each: unknown): unknown => fromPortable(each, depth + 1);
  if (Array.isArray(given)) return given.map(inner);
  const sent = given as Sent;
  if ('$ref' in sent) return new Reference(inner(sent.$ref), inner(sent.$loaded));

  const entries: [string, unknown][] = [];
  for (const [key, value] of Object.entries(sent)) {
    if (!key.startsWith('$') || key.startsWith('$$')) entries.push([key.replace(/^\$/, ''), inner(value)]);
    else if (key !== '$gaps') return scalarFrom(sent);
  }
  return '$gaps' in sent ? withGaps(entries, sent.$gaps) : Object.fromEntries(entries);
}
