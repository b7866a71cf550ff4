import { CttmError } from '../base/errors';
import { readName } from '../policy/facts/names';
import { defined, optional, readList, readOptions } from '../base/values';
import { SSO_LIMITS } from './limits';
import { readText } from './text';

/** A test of one attribute. It fails if the attribute does not come. */
export interface SignInRule {
  attribute: string;
  /** The attribute has this value, or one of these. */
  equals?: string | readonly string[];
  /** The attribute has a value, and none of these. */
  notEquals?: string | readonly string[];
}

/** Makes whoever matches a member of a role. With only a `role`, it matches everyone. */
export interface RoleRule extends Partial<SignInRule> {
  role: string;
}

/** Every value of each attribute that a provider sent. */
export type Attributes = ReadonlyMap<string, readonly string[]>;

function readValues(value: unknown, name: string): string | string[] {
  if (!Array.isArray(value)) return readText(value, name);
  if (value.length === 0) throw new CttmError('invalid', `${name} must list at least one value.`);
  return readList(value, name, SSO_LIMITS.ruleValues).map((each) => readText(each, `Each value of ${name}`));
}

const CONDITION = ['attribute', 'equals', 'notEquals'] as const;

function readCondition(given: Partial<Record<keyof SignInRule, unknown>>, name: string, remedy = ''): SignInRule {
  const attribute = optional(given.attribute, (text) => readText(text, `${name}.attribute`));
  const equals = optional(given.equals, (values) => readValues(values, `${name}.equals`));
  const notEquals = optional(given.notEquals, (values) => readValues(values, `${name}.notEquals`));
  if (attribute && (equals ?? notEquals)) return defined({ attribute, equals, notEquals });
  throw new CttmError('invalid', `${name} needs an attribute with equals or notEquals.${remedy}`);
}

function readRoleRule(value: unknown, name: string): RoleRule {
  const given = readOptions(value, [...CONDITION, 'role'], name);
  const role = readName(given.role, ['role']);
  // A condition that is there but undefined is a slip, and must not come to match everyone.
  if (Object.keys(given).length <= 1 && CONDITION.every((key) => given[key] === undefined)) return { role };
  return { ...readCondition(given, name, ' To match everyone, give only the role.'), role };
}

const listOf = (values: RoleRule['equals']): readonly string[] => [values ?? []].flat();

function readRules<Rule extends Partial<SignInRule>>(
  value: unknown,
  name: 'roleRules' | 'signInRules',
  readRule: (value: unknown, name: string) => Rule,
): Rule[] {
  let values = 0;
  return readList(value, name, SSO_LIMITS[name]).map((each, at) => {
    const rule = readRule(each, `${name}[${at}]`);
    values += listOf(rule.equals).length + listOf(rule.notEquals).length;
    if (values <= SSO_LIMITS.ruleValues) return rule;
    throw new CttmError('limit', `${name} may name at most ${SSO_LIMITS.ruleValues} values in all.`);
  });
}

export const readRoleRules = (value: unknown): RoleRule[] => readRules(value, 'roleRules', readRoleRule);

export const readSignInRules = (value: unknown): SignInRule[] =>
  readRules(value, 'signInRules', (rule, name) => readCondition(readOptions(rule, CONDITION, name), name));

/** Tells whether a rule matches a person. An absent attribute matches no condition, since it may have been left out. */
export function matcherOf(attributes: Attributes): (rule: Partial<SignInRule>) => boolean {
  const sets = new Map([...attributes].map(([name, values]) => [name, new Set(values)]));
  const trimmed = new Map([...attributes].map(([name, values]) => [name, new Set(values.map((each) => each.trim()))]));
  return ({ attribute, equals, notEquals }) => {
    if (attribute === undefined) return true;
    const values = sets.get(attribute);
    if (!values?.size) return false;
    // A provider that indents its XML must not get a value past an exclusion.
    const isExcluded = listOf(notEquals).some((each) => trimmed.get(attribute)?.has(each.trim()));
    return !isExcluded && (equals === undefined || listOf(equals).some((each) => values.has(each)));
  };
}

export function rolesFor(rules: readonly RoleRule[], attributes: Attributes): Set<string> {
  return new Set(rules.filter(matcherOf(attributes)).map((rule) => rule.role));
}
