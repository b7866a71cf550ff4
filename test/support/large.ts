import { makeChanges } from '../../src/authority/tenant/batch';
import { AS_OPERATOR, engineOf } from './engine';

export const times = (count, make) => Array.from({ length: count }, (_, at) => make(at)).flat();

/** Work that goes on until the test ends it, so that no test has to race it. */
export function hurdle() {
  let [isUp, reach] = [true, () => {}];
  const reached = new Promise<void>((resolve) => (reach = resolve));
  afterThisTest.push(() => (isUp = false));
  return {
    reached,
    lower: () => (isUp = false),
    *work() {
      for (let steps = 0; isUp; steps++) {
        if (steps === 100_000) reach();
        yield;
      }
    },
  };
}

const afterThisTest = [];
export const lowerAll = () => afterThisTest.splice(0).forEach((lower) => lower());

/** A batch that is judged and then held up. `runs` counts how often its rules ran to the end. */
export function longChange(authority, tenant, changes, acting = AS_OPERATOR) {
  const long = { ...hurdle(), runs: 0, done: undefined };
  long.done = engineOf(authority).commit({
    ...acting,
    action: 'apply',
    tenant,
    *plan(context) {
      yield* makeChanges(context, tenant, changes, 'operator');
      yield* long.work();
      long.runs++;
    },
  });
  return long;
}
