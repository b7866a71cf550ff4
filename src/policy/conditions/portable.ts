// Carries a resource or a context to a service as JSON, so that its conditions see there what they would see here.
import { CttmError } from '../../base/errors';
import { keysOf, readField } from './fields';
import { Decimal } from './numbers';
import { Time } from './times';
import { Fields, isList, OPAQUE, textOf, valueOf } from './values';

const MOST = { depth: 32, values: 100_000 };

/** No condition can name a field that starts with `$`, so these keys are free to mark what JSON lacks. */
export function toPortable(given: unknown, name: string): unknown {
  let values = 0;
  function convert(each: unknown, depth: number): unknown {
    if (depth > MOST.depth || ++values > MOST.values) {
      throw new CttmError(
        'limit',
        `To be sent to the service, ${name} may have ${MOST.values} values, ${MOST.depth} deep.`,
      );
    }
    const value = valueOf(each);
    if (value instanceof Time) return { $date: value.ms };
    const isExotic = value === OPAQUE || value instanceof Decimal || typeof value === 'bigint';
    if (isExotic || (typeof value === 'number' && !Number.isFinite(value))) return { $opaque: true };
    if (isList(value)) return Array.from(value, (item) => convert(item, depth + 1));
    if (!(value instanceof Fields)) return textOf(value) ?? value;
    const keys = keysOf(value);
    // At the service, a field that is unknown here would be missing, and `!has(…)` would allow.
    if (!keys)
      throw new CttmError('invalid', `Some fields of ${name} were not loaded. The remote guard needs it whole.`);
    const entries = keys.map((key) => [
      key.startsWith('$') ? `$${key}` : key,
      convert(readField(value.source, key), depth + 1),
    ]);
    return Object.fromEntries(entries);
  }
  return given === undefined || given === null ? undefined : convert(given, 0);
}

export function fromPortable(sent: unknown, depth = 0): unknown {
  if (typeof sent !== 'object' || sent === null) return sent;
  if (depth > MOST.depth || '$opaque' in sent) return NaN;
  if ('$date' in sent) return new Date(Number(sent.$date));
  if (Array.isArray(sent)) return sent.map((item) => fromPortable(item, depth + 1));
  return Object.fromEntries(Object.entries(sent).map(([key, value]) => [key, fromPortable(value, depth + 1)]));
}
