import { CttmError } from '../base/errors';
import { readName } from '../policy/facts/names';
import { defined, optional, readList, readOptions } from '../base/values';
import { SSO_LIMITS } from './limits';
import { readText } from './text';

/** Makes whoever matches a member of a role. With only a `role`, it matches everyone. */
export interface RoleRule {
  attribute?: string;
  /** The attribute has this value, or one of these. */
  equals?: string | readonly string[];
  /** The attribute has a value, and none of these. */
  notEquals?: string | readonly string[];
  role: string;
}

/** Every value of each attribute that a provider sent. */
export type Attributes = ReadonlyMap<string, readonly string[]>;

function readValues(value: unknown, name: string): string | string[] {
  if (!Array.isArray(value)) return readText(value, name);
  if (value.length === 0) throw new CttmError('invalid', `${name} must list at least one value.`);
  return readList(value, name, SSO_LIMITS.ruleValues).map((each) => readText(each, `Each value of ${name}`));
}

function readRule(value: unknown, at: number): RoleRule {
  const name = `roleRules[${at}]`;
  const given = readOptions(value, ['attribute', 'equals', 'notEquals', 'role'], name);
  const rule = defined({
    attribute: optional(given.attribute, (text) => readText(text, `${name}.attribute`)),
    equals: optional(given.equals, (values) => readValues(values, `${name}.equals`)),
    notEquals: optional(given.notEquals, (values) => readValues(values, `${name}.notEquals`)),
    role: readName(given.role, ['role']),
  });
  // A condition that is there but undefined is a slip, and must not come to match everyone.
  const hasCondition = Object.keys(given).length > 1;
  if (hasCondition && (!rule.attribute || !(rule.equals ?? rule.notEquals))) {
    throw new CttmError(
      'invalid',
      `${name} needs an attribute with equals or notEquals. To match everyone, give only the role.`,
    );
  }
  return rule;
}

const listOf = (values: RoleRule['equals']): readonly string[] => [values ?? []].flat();

export function readRoleRules(value: unknown): RoleRule[] {
  let values = 0;
  return readList(value, 'roleRules', SSO_LIMITS.roleRules).map((each, at) => {
    const rule = readRule(each, at);
    values += listOf(rule.equals).length + listOf(rule.notEquals).length;
    if (values <= SSO_LIMITS.ruleValues) return rule;
    throw new CttmError('limit', `roleRules may name at most ${SSO_LIMITS.ruleValues} values in all.`);
  });
}

/** The roles whose rules match. An absent attribute matches no condition, since it may have been left out. */
export function rolesFor(rules: readonly RoleRule[], attributes: Attributes): Set<string> {
  const sets = new Map([...attributes].map(([name, values]) => [name, new Set(values)]));
  const trimmed = new Map([...attributes].map(([name, values]) => [name, new Set(values.map((each) => each.trim()))]));
  function matches({ attribute, equals, notEquals }: RoleRule): boolean {
    if (attribute === undefined) return true;
    const values = sets.get(attribute);
    if (!values?.size) return false;
    // A provider that indents its XML must not get a value past an exclusion.
    const isExcluded = listOf(notEquals).some((each) => trimmed.get(attribute)?.has(each.trim()));
    return !isExcluded && (equals === undefined || listOf(equals).some((each) => values.has(each)));
  }
  return new Set(rules.filter(matches).map((rule) => rule.role));
}
