import type { AttributeValue } from './attributes';

export interface ConditionInputs {
  /** Undefined where the whole user is unknown. */
  user?: {
    name: string;
    tenant: string;
    /** Undefined where they are unknown. */
    attributes?: Readonly<Record<string, AttributeValue>>;
    /** If given, only these names are known. Any other is unknown, and so is the map as a whole. */
    shared?: readonly string[];
  };
  /** Undefined or null where it is unknown. */
  resource?: unknown;
  /** Undefined or null where it is unknown. */
  context?: unknown;
  /** Milliseconds since 1970. */
  now: number;
}
