// Compiles terms into closures.
import { allowance } from './allowance';
import { countFields, isPending, NO_FIELDS, readField } from './fields';
import type { ConditionInputs } from './inputs';
import { type Field, show, type Term } from './syntax';
import { lengthOf } from './texts';
import { parseTimestamp, Time } from './times';
import { Failure, Fields, isList, type Value, valueOf } from './values';

export type Compiled<T> = (inputs: ConditionInputs) => T | Failure;

const NO_USER = new Failure('the user is unknown here');
const NO_ATTRIBUTES = new Failure("the user's attributes are unknown here");
const TOO_MUCH = new Failure('it goes through too many items');
const NO_TIME = new Failure('the time is unknown');

function compileUserField(field: Field): Compiled<unknown> {
  const [part, name] = field.path;
  if (part === 'name') return ({ user }) => (user ? user.name : NO_USER);
  if (part === 'tenant') return ({ user }) => (user ? user.tenant : NO_USER);
  const unshared = new Failure(`${show(field)} is not shared${name === undefined ? ' as a whole' : ''}`);
  return ({ user }) => {
    if (!user?.attributes) return user ? NO_ATTRIBUTES : NO_USER;
    if (name === undefined) return user.shared ? unshared : user.attributes;
    if (user.shared && !user.shared.includes(name)) return unshared;
    return Object.hasOwn(user.attributes, name) ? user.attributes[name] : undefined;
  };
}

function compilePassedField({ root, path }: Field): Compiled<unknown> {
  const absent = new Failure(`no ${root} was passed`);
  const pending = new Failure(`the ${root} is a promise or a query that was not awaited`);
  const notAnObject = new Failure(`the ${root} is not an object`);
  const upTo = (length: number): string => show({ op: 'field', root, path: path.slice(0, length) });
  const steps = path.map((key, at) => ({
    key,
    missing: new Failure(`${upTo(at)} is missing`),
    noFields: new Failure(`${upTo(at)} has no fields`),
    unreadable: new Failure(`${upTo(at + 1)} was not loaded, or is not stored data`),
  }));
  const isResource = root === 'resource';
  return (inputs) => {
    let given = isResource ? inputs.resource : inputs.context;
    if (given === undefined || given === null) return absent;
    if (typeof given !== 'object' || Array.isArray(given)) return notAnObject;
    if (isPending(given)) return pending;
    for (const step of steps) {
      if (given === undefined) return step.missing;
      given = readField(given, step.key);
      if (typeof given === 'symbol') return given === NO_FIELDS ? step.noFields : step.unreadable;
    }
    return given;
  };
}

/** Gives the field as the app passed it, or undefined if its last key alone is missing. */
export function compileField(field: Field): Compiled<unknown> {
  return field.root === 'user' ? compileUserField(field) : compilePassedField(field);
}

function compileValue(field: Field): Compiled<Value> {
  const read = compileField(field);
  // The commonest term of all, and a valid name needs no conversion.
  if (field.root === 'user' && field.path[0] !== 'attributes') return read as Compiled<string>;
  const missing = new Failure(`${show(field)} is missing`);
  return (inputs) => {
    const given = read(inputs);
    if (typeof given === 'object' && given instanceof Failure) return given;
    if (given === undefined) return missing;
    const length = typeof given === 'string' ? given.length >> 4 : Array.isArray(given) ? given.length : 0;
    return length === 0 || allowance.take(length) ? valueOf(given) : TOO_MUCH;
  };
}

function compileFunction(of: Term, otherwise: string, apply: (value: Value) => Value | undefined): Compiled<Value> {
  const read = compileTerm(of);
  const failure = new Failure(`${show(of)} ${otherwise}`);
  return (inputs) => {
    const value = read(inputs);
    return value instanceof Failure ? value : (apply(value) ?? failure);
  };
}

function sizeOf(value: Value): number | undefined {
  if (typeof value === 'string') return lengthOf(value);
  if (value instanceof Fields) {
    const size = allowance.take(0) ? countFields(value) : undefined;
    return allowance.take(16 * (size ?? 0)) ? size : undefined;
  }
  return isList(value) ? value.length : undefined;
}

function timeOf(value: Value): Time | undefined {
  if (typeof value === 'string') return parseTimestamp(value);
  return value instanceof Time ? value : undefined;
}

export function compileTerm(term: Term): Compiled<Value> {
  switch (term.op) {
    case 'literal': {
      const { value } = term;
      return () => value;
    }
    case 'field':
      return compileValue(term);
    case 'now':
      return ({ now }) => (Number.isFinite(now) ? new Time(Math.floor(now)) : NO_TIME);
    case 'size':
      return compileFunction(term.of, 'has no known size', sizeOf);
    case 'timestamp':
      return compileFunction(term.of, 'is not a timestamp', timeOf);
    case 'later':
      return compileFunction(term.of, 'is not a time', (time) =>
        time instanceof Time ? new Time(time.ms + term.ms) : undefined,
      );
  }
}
