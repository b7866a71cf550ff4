import {
  count,
  described,
  type Fields,
  flag,
  list,
  object,
  type ObjectOf,
  optional,
  type Shape,
  text,
  titled,
  union,
} from '../../base/shapes';
import type { Committed } from '../../engine/requests';
import { type Preview, preview } from '../../policy/shown/preview';

export const committed = titled(
  'Committed',
  object({
    revision: count,
    changed: described(flag, 'False if all was as asked already.'),
    everywhere: optional(flag, 'With `wait`: whether every process has it.'),
    warnings: preview.fields.warnings,
  }),
);

/** What a change gives: `Committed`, or in a dry run a `Preview`. Both have `Always`, and the first has `OnceMade`. */
export interface ChangeOutput<Always = unknown, OnceMade = unknown> extends Shape<
  ((Committed & OnceMade) | Preview) & Always
> {
  /** Never set. They carry the types. */
  readonly parts: { always?: Always; onceMade?: OnceMade };
}

function changeOutput<Always, OnceMade>(...shapes: [made: Shape, previewed: Shape]): ChangeOutput<Always, OnceMade> {
  return { schema: union(...shapes).schema, parts: {} };
}

export const changed: ChangeOutput = changeOutput(committed, preview);

/** For a change that tells more. */
export function changedWith<F extends Fields>(more: F): ChangeOutput<ObjectOf<F>> {
  return changeOutput(object({ ...committed.fields, ...more }), object({ ...preview.fields, ...more }));
}

/** For a change that makes a secret, which a preview lacks. */
export function issued<F extends Fields>(secret: F): ChangeOutput<unknown, ObjectOf<F>> {
  return changeOutput(object({ ...committed.fields, ...secret }), preview);
}

export function withSecret<Secret>(result: Committed | Preview, secret: Secret): (Committed & Secret) | Preview {
  return 'changed' in result ? { ...secret, ...result } : result;
}

export const texts = list(text);
