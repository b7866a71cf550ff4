import { CttmError } from '../../base/errors';

/** Thrown at whoever cannot wait for a load. Unless it is caught, it refuses the request. */
export class NotHeld extends CttmError {
  constructor() {
    super(
      'unavailable',
      'This needs a tenant that is not in memory here. Name that tenant in a guard, await authority.check, or try again shortly.',
    );
  }
}
