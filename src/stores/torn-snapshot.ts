import { CttmError } from '../base/errors';

/** Thrown by `load` when the facts that it handed over do not match the log. Drop them, and load again. */
export class TornSnapshot extends CttmError {
  constructor() {
    super('unavailable', "The store's collections do not match its log, and are being rebuilt from it.");
  }
}
