import { CttmError } from '../base/errors';

export type ScimFault = 'invalidFilter' | 'invalidPath' | 'invalidSyntax' | 'invalidValue' | 'mutability' | 'noTarget';

/** Bad input, with the word that RFC 7644 has for it. */
export class ScimError extends CttmError {
  constructor(
    readonly scimType: ScimFault,
    message: string,
  ) {
    super('invalid', message);
  }
}
