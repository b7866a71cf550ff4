import { quote } from '../base/errors';
import { ScimError, type ScimFault } from './errors';
import { SCIM_LIMITS } from './limits';
import { type Attribute, attributeNamed, type Chain, chainOf, chainWithin, type ResourceType } from './schemas';

// The grammar of RFC 7644, section 3.4.2.2. The parser on npm doubles the backslash in "DOMAIN\\bob".

const COMPARISONS = ['eq', 'ne', 'co', 'sw', 'ew', 'gt', 'ge', 'lt', 'le'] as const;

export interface Comparison {
  op: (typeof COMPARISONS)[number];
  chain: Chain;
  value: string | boolean;
}

export type Filter =
  | Comparison
  | { op: 'pr'; chain: Chain }
  | { op: 'and' | 'or'; filters: Filter[] }
  | { op: 'not'; filter: Filter }
  /** One value of the attribute passes the filter. */
  | { op: 'some'; chain: Chain; filter: Filter };

/** Where a PATCH acts: on an attribute, or on those of its values that pass a filter, or on one `part` of those. */
export interface Path {
  chain: Chain;
  filter?: Filter;
  part?: Attribute;
}

type Scope = (name: string) => Chain | undefined;

const TOKEN = /"(?:[^"\\]|\\.)*"|[()[\]"]|[^\s()[\]"]+/gs;

class Parser {
  private readonly tokens: string[];
  private at = 0;

  constructor(
    private readonly text: string,
    private readonly fault: ScimFault,
  ) {
    if (text.length > SCIM_LIMITS.filter) this.refuse(`It may have at most ${SCIM_LIMITS.filter} characters.`);
    this.tokens = text.match(TOKEN) ?? [];
  }

  whole<T>(result: T): T {
    return this.at < this.tokens.length ? this.expected('the end') : result;
  }

  filter(scope: Scope, depth = 0): Filter {
    if (depth > SCIM_LIMITS.filterDepth) this.refuse(`It may be nested at most ${SCIM_LIMITS.filterDepth} deep.`);
    return this.joined('or', () => this.joined('and', () => this.term(scope, depth)));
  }

  path(scope: Scope, depth = 0): Path {
    const name = this.tokens[this.at] ?? this.expected('an attribute');
    const chain = scope(name) ?? this.refuse(`${quote(name)} is not an attribute here. /Schemas lists them.`);
    this.at++;
    if (!this.takes('[')) return { chain };
    const parts = chain.at(-1)?.subAttributes;
    const filter = this.filter((each) => chainWithin(parts, each), depth + 1);
    if (!this.takes(']')) this.expected('"]"');
    const next = this.tokens[this.at];
    if (!next?.startsWith('.')) return { chain, filter };
    const part = attributeNamed(parts, next.slice(1)) ?? this.expected(`a part of ${name}`);
    this.at++;
    return { chain, filter, part };
  }

  private joined(op: 'and' | 'or', read: () => Filter): Filter {
    const filters = [read()];
    while (this.takes(op)) filters.push(read());
    return filters.length > 1 ? { op, filters } : (filters[0] as Filter);
  }

  private term(scope: Scope, depth: number): Filter {
    const isNegated = this.takes('not');
    if (this.takes('(')) {
      const filter = this.filter(scope, depth + 1);
      if (!this.takes(')')) this.expected('")"');
      return isNegated ? { op: 'not', filter } : filter;
    }
    if (isNegated) this.expected('"("');
    const { chain, filter, part } = this.path(scope, depth);
    if (!filter) return this.test(chain);
    // Entra ID goes on after the bracket: emails[type eq "work"].value eq "bob@utsa.edu"
    return { op: 'some', chain, filter: part ? { op: 'and', filters: [filter, this.test([part])] } : filter };
  }

  private test(named: Chain): Filter {
    if (this.takes('pr')) return { op: 'pr', chain: named };
    const op = COMPARISONS.find((each) => this.takes(each)) ?? this.expected(`pr, ${COMPARISONS.join(', ')}`);
    const value = this.value();
    if (value === null) {
      const isPresent: Filter = { op: 'pr', chain: named };
      if (op !== 'eq' && op !== 'ne') this.refuse('Only eq and ne take null.');
      return op === 'ne' ? isPresent : { op: 'not', filter: isPresent };
    }
    const chain = [...named, ...(chainWithin(named.at(-1)?.subAttributes, 'value') ?? [])];
    const { name, type } = chain.at(-1) as Attribute;
    if (type === 'complex') this.refuse(`Compare a part of ${name}.`);
    if (type === 'dateTime' && Number.isNaN(Date.parse(value))) this.refuse(`${name} compares with a time.`);
    if (type !== 'boolean') return { op, chain, value };
    if (/^(true|false)$/i.test(value) && (op === 'eq' || op === 'ne')) return { op, chain, value: value.length === 4 };
    return this.refuse(`${name} takes eq or ne, with true or false.`);
  }

  private value(): string | null {
    const token = this.tokens[this.at] ?? '';
    try {
      const value: unknown = JSON.parse(token.startsWith('"') ? token : token.toLowerCase());
      if (typeof value === 'object' && value !== null) throw new TypeError();
      this.at++;
      return value === null ? null : String(value);
    } catch {
      return this.expected('a value, such as a text in double quotes');
    }
  }

  private takes(word: string): boolean {
    if (this.tokens[this.at]?.toLowerCase() !== word) return false;
    this.at++;
    return true;
  }

  private expected(what: string): never {
    const found = this.tokens[this.at];
    return this.refuse(`Expected ${what}, and found ${found === undefined ? 'the end' : quote(found)}.`);
  }

  private refuse(reason: string): never {
    throw new ScimError(this.fault, `${quote(this.text)} cannot be read. ${reason}`);
  }
}

export function parseFilter(type: ResourceType, text: string): Filter {
  const parser = new Parser(text, 'invalidFilter');
  return parser.whole(parser.filter((name) => chainOf(type, name)));
}

export function parsePath(type: ResourceType, text: string): Path {
  const parser = new Parser(text, 'invalidPath');
  return parser.whole(parser.path((name) => chainOf(type, name)));
}
