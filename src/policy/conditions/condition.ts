import { exert } from '../../base/effort';
import { allowance } from './allowance';
import { CttmError } from '../../base/errors';
import type { Compiled } from './compile-terms';
import { compileTest } from './compile-tests';
import type { ConditionInputs } from './inputs';
import { parse } from './parse';
import { compilePossibility, type Possibility } from './possibility';
import type { Query } from './query';
import { nodesOf, type Test } from './syntax';
import { translate } from './translate';
import { isList } from './values';

export interface Condition {
  readonly text: string;
  /** `user` is set for `user.attributes` too. */
  readonly reads: { user: boolean; attributes: boolean; resource: boolean; context: boolean; now: boolean };
  /** A rough count of its parts, for budgets. */
  readonly cost: number;
  /** True only if it evaluates to exactly true. Never throws. */
  isTrue(inputs: ConditionInputs): boolean;
  /** False only if no resource could make it true. Never throws. */
  mightBeTrue(inputs: Omit<ConditionInputs, 'resource'>): boolean;
  /** Why it is not true, in words that quote no value of an attribute, the resource or the context. */
  whyNot(inputs: ConditionInputs): string;
  /**
   * The documents for which it is true as the resource, or true or false where they make no difference.
   * Throws `invalid` if it compares two fields of the resource.
   */
  query(inputs: Omit<ConditionInputs, 'resource'>): Query | boolean;
}

class CompiledCondition implements Condition {
  readonly reads: Condition['reads'];
  readonly cost: number;
  private readonly evaluate: Compiled<boolean>;
  private possibility: Possibility | undefined;

  constructor(
    readonly text: string,
    private readonly test: Test,
  ) {
    const nodes = nodesOf(test);
    const fields = nodes.filter((node) => node.op === 'field');
    this.reads = {
      user: fields.some(({ root }) => root === 'user'),
      attributes: fields.some(({ root, path }) => root === 'user' && path[0] === 'attributes'),
      resource: fields.some(({ root }) => root === 'resource'),
      context: fields.some(({ root }) => root === 'context'),
      now: nodes.some(({ op }) => op === 'now'),
    };
    this.cost = nodes.reduce(
      (sum, node) => sum + 1 + (node.op === 'literal' && isList(node.value) ? node.value.length : 0),
      0,
    );
    this.evaluate = compileTest(test);
  }

  isTrue(inputs: ConditionInputs): boolean {
    allowance.renew();
    exert(this.cost);
    try {
      return this.evaluate(inputs) === true;
    } catch {
      // The app's own code runs in getters and proxies.
      return false;
    }
  }

  mightBeTrue(inputs: Omit<ConditionInputs, 'resource'>): boolean {
    if (!this.reads.resource) return this.isTrue(inputs);
    allowance.renew();
    exert(this.cost);
    try {
      return (this.possibility ??= compilePossibility(this.test, true))(inputs);
    } catch {
      return false;
    }
  }

  whyNot(inputs: ConditionInputs): string {
    allowance.renew();
    try {
      const result = this.evaluate(inputs);
      return typeof result === 'boolean' ? `it is ${result}` : result.reason;
    } catch {
      return 'reading the resource or the context threw an error';
    }
  }

  query(inputs: Omit<ConditionInputs, 'resource'>): Query | boolean {
    if (!this.reads.resource) return this.isTrue(inputs);
    allowance.renew();
    exert(10 * this.cost);
    try {
      return translate(this.test, inputs, true);
    } catch (error) {
      if (error instanceof CttmError) throw error;
      return false;
    }
  }
}

/** Checks a condition as it is written. A refusal points at the place and names the cause. */
export function parseCondition(text: unknown): Condition {
  const test = parse(text);
  exert(20 * (text as string).length);
  return new CompiledCondition(text as string, test);
}
