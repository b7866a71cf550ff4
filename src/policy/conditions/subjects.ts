// The side of a comparison that reads the resource, and the queries that ask about it.
import {
  convertedFormsOf,
  type Expression,
  formsOf,
  hasType,
  holdsText,
  isOfKind,
  LAST_DATE,
  OF_KIND,
  plainFormsOf,
} from './bson';
import { Decimal } from './numbers';
import { allOf, anyOf, type Match, type Query } from './query';
import type { Order } from './syntax';
import { Time, TIMESTAMP_PATTERN } from './times';
import { type Kind, kindOf, OPAQUE, type Value } from './values';

export interface Subject {
  /** Where it is no error. */
  readonly isKnown: Match;
  is(kind: Kind): Match;
  isOneOf(values: Value[]): Match;
  /** The bound is a string, a number or a time. */
  isOrdered(op: Order, bound: Value): Match;
}

const OPERATORS = { '<': '$lt', '<=': '$lte', '>': '$gt', '>=': '$gte' } as const;
const NOT_A_LIST = { $not: { $type: 'array' } };
// An index serves each `$eq` in an expression, but planning very many of them costs more than it saves.
const MOST_INDEXED_CONVERSIONS = 1_000;

/** The dates that stand so to a time, as a range. */
function datesAt(op: Order, { ms }: Time): { $gte: Date; $lte: Date } | undefined {
  const from = Math.max(-LAST_DATE, op === '>' ? ms + 1 : op === '>=' ? ms : -Infinity);
  const to = Math.min(LAST_DATE, op === '<' ? ms - 1 : op === '<=' ? ms : Infinity);
  return from <= to ? { $gte: new Date(from), $lte: new Date(to) } : undefined;
}

/** A field of the document, or with no path the document itself. */
export class StoredField implements Subject {
  /** Its value in an expression. Right only together with `isKnown` or `is`. */
  readonly value: string;

  constructor(private readonly path: string[]) {
    this.value = path.length === 0 ? '$$ROOT' : `$${path.join('.')}`;
  }

  get isKnown(): Match {
    return this.path.length === 0 || this.matches({ $exists: true });
  }

  get isMissing(): Match {
    return allOf([new StoredField(this.path.slice(0, -1)).is('map'), { [this.path.join('.')]: { $exists: false } }]);
  }

  /** MongoDB would look inside each list on the way to a field, and a condition does not. */
  matches(operators: Query): Match {
    if (this.path.length === 0) return false;
    const above = this.path.slice(1).map((_, at) => ({ [this.path.slice(0, at + 1).join('.')]: NOT_A_LIST }));
    return allOf([{ [this.path.join('.')]: operators }, ...above]);
  }

  /** Nor does a condition take a list for one of its items. */
  matchesItself(operators: Query): Match {
    return this.matches({ ...operators, ...NOT_A_LIST });
  }

  is(kind: Kind): Match {
    if (kind === 'list') return this.matches({ $type: 'array' });
    if (kind === 'map') return this.path.length === 0 || this.matchesItself({ $type: 'object' });
    const operators = OF_KIND[kind];
    return operators !== undefined && this.matchesItself(operators);
  }

  isOneOf(values: Value[]): Match {
    const plain = values.flatMap(plainFormsOf).filter((form) => form !== null);
    const texts = plain.filter((form) => typeof form === 'string');
    const others = plain.filter((form) => typeof form !== 'string');
    const converted = values.flatMap(convertedFormsOf);
    const isConverted =
      converted.length > MOST_INDEXED_CONVERSIONS
        ? { $expr: { $in: [this.value, converted] } }
        : anyOf(converted.map((form) => ({ $expr: { $eq: [this.value, form] } })));
    return anyOf([
      texts.length > 0 &&
        allOf([this.matchesItself({ $in: texts }), { $expr: holdsText({ $literal: texts }, this.value) }]),
      others.length > 0 && this.matchesItself({ $in: others }),
      // In an expression a path through a list gives a list, which equals none of these.
      isConverted,
      values.includes(null) && this.is('null'),
    ]);
  }

  isOrdered(op: Order, bound: Value): Match {
    if (bound instanceof Decimal) {
      return allOf([this.is('number'), { $expr: { [OPERATORS[op]]: [this.value, ...formsOf(bound)] } }]);
    }
    const operators = bound instanceof Time ? datesAt(op, bound) : { [OPERATORS[op]]: bound };
    return operators !== undefined && this.matchesItself(operators);
  }
}

/** A number or a time that the server works out from a field. It is null where the condition has an error. */
class Computed implements Subject {
  readonly isKnown: Match;

  constructor(
    field: StoredField,
    private readonly kind: Kind,
    private readonly value: Expression,
  ) {
    this.isKnown = allOf([field.isKnown, { $expr: isOfKind(value, kind) }]);
  }

  is(kind: Kind): Match {
    return kind === this.kind && this.isKnown;
  }

  isOneOf(values: Value[]): Match {
    return allOf([this.isKnown, { $expr: { $in: [this.value, values.flatMap(formsOf)] } }]);
  }

  isOrdered(op: Order, bound: Value): Match {
    const compared = (operator: string, form: Expression): Query => ({ $expr: { [operator]: [this.value, form] } });
    if (!(bound instanceof Time)) return allOf([this.is(kindOf(bound)), compared(OPERATORS[op], formsOf(bound)[0])]);
    const dates = datesAt(op, bound);
    return dates !== undefined && allOf([this.is('time'), compared('$gte', dates.$gte), compared('$lte', dates.$lte)]);
  }
}

// The server may work out the parts of a query in any order, so each expression guards itself against other types.
export function sizeOf(field: StoredField): Subject {
  const { value } = field;
  const branches = [
    { case: hasType(value, 'string'), then: { $strLenCP: value } },
    { case: hasType(value, 'array'), then: { $size: value } },
    { case: hasType(value, 'object'), then: { $size: { $objectToArray: value } } },
  ];
  return new Computed(field, 'number', { $switch: { branches, default: null } });
}

export function timestampOf(field: StoredField): Subject {
  const { value } = field;
  const isTimestamp = { $regexMatch: { input: value, regex: `${TIMESTAMP_PATTERN}\\z` } };
  const parsed = { $cond: [isTimestamp, { $dateFromString: { dateString: value, onError: null } }, null] };
  return new Computed(field, 'time', { $cond: [hasType(value, 'string'), parsed, value] });
}

/** Moves the other side back instead, so that an index on the field still serves. */
export function later(subject: Subject, ms: number): Subject {
  const earlier = (value: Value): Value => (value instanceof Time ? new Time(value.ms - ms) : OPAQUE);
  return {
    isKnown: subject.is('time'),
    is: (kind) => kind === 'time' && subject.is(kind),
    isOneOf: (values) => subject.isOneOf(values.map(earlier)),
    isOrdered: (op, bound) => bound instanceof Time && subject.isOrdered(op, earlier(bound)),
  };
}
