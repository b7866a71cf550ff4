export { type AttributeValue, parseAttributeName, parseAttributes } from './attributes';
export { type Condition, parseCondition } from './condition';
export { toFilter } from './filter';
export { holdingOneOf, idsIn } from './ids';
export type { ConditionInputs } from './inputs';
export { ATTRIBUTE_LIMITS, CONDITION_LIMITS } from './limits';
export { fromPortable, toPortable } from './portable';
export { allOf, anyOf, type Query } from './query';
export { conditionOf } from './stored';
