import { CttmError } from '../../base/errors';
import { sameJson } from '../../base/values';
import type { Work } from '../../base/work';
import { type AttributeValue, parseAttributes } from '../conditions';
import type { NameFact, SsoFact } from '../facts/facts';
import type { Context } from './context';

// The attributes that a tenant's sign-in settings name are the provider's. All others are set by hand.

type Attributes = NameFact['attributes'];

function without(attributes: Attributes, names: readonly { name: string }[]): Attributes {
  const rest = Object.entries(attributes ?? {}).filter(([name]) => !names.some((each) => each.name === name));
  return rest.length > 0 ? Object.fromEntries(rest) : undefined;
}

function ifWithinLimits(attributes: Attributes): Attributes {
  try {
    return parseAttributes(attributes);
  } catch (error) {
    if (error instanceof CttmError) return undefined;
    throw error;
  }
}

/** One that is past a limit is left out whole: a list cut short would pass `!("banned" in groups)`. */
export function withProvided(
  attributes: Attributes,
  { attributes: provided }: SsoFact,
  values: ReadonlyMap<string, AttributeValue>,
): Attributes {
  if (!provided) return attributes;
  let kept = without(attributes, provided);
  for (const [name, value] of values) kept = ifWithinLimits({ ...kept, [name]: value }) ?? kept;
  return kept;
}

/** Those who have left never sign in again, so an attribute that is no longer kept as it was must go now. */
export function* dropAttributes({ draft }: Context, before: SsoFact | undefined, after: SsoFact): Work<void> {
  const dropped = before?.attributes?.filter((old) => !after.attributes?.some((each) => sameJson(each, old))) ?? [];
  if (dropped.length === 0) return;
  const holders: NameFact[] = [];
  for (const user of draft.names(after.tenant, 'user')) {
    if (dropped.some(({ name }) => Object.hasOwn(user.attributes ?? {}, name))) holders.push(user);
    yield;
  }
  for (const user of holders) yield draft.put({ ...user, attributes: without(user.attributes, dropped) });
}
