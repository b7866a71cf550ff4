import { flag, object, optional, text } from '../../src/base/shapes';

/** Who is asking, and how to sign in. */
export const me = object({
  user: optional(text),
  operator: flag,
  selfService: flag,
  loginUrl: optional(text),
  logoutUrl: optional(text, 'The page at which this caller signs out.'),
});
