import { object, text, type TypeOf } from '../../base/shapes';
import { bytesWith, type Kind, need, nobody, nothing, OF_ITS_TENANT } from './kind';

/** An e-mail domain that the operator has confirmed as a tenant's. */
export interface DomainFact {
  kind: 'domain';
  domain: string;
  tenant: string;
}

const shape = object({ domain: text, tenant: text });

export const domain: Kind<DomainFact, 'domain', TypeOf<typeof shape>> = {
  ...OF_ITS_TENANT,
  id: ({ domain }) => `domain\t${domain}`,
  namesInRef: nothing,
  withoutName: nothing,
  charge: nothing,
  bytes: () => bytesWith(),
  affects: nobody,
  needs: () => [need(2, "a tenant's domains")],
  shape,
  show: ({ domain, tenant }) => ({ domain, tenant }),
  words: ({ domain, tenant }) => ({ subject: `domain ${domain} of ${tenant}` }),
  inFile: 'custom',
  exceptions: { isCharged: 'Only the operator confirms one.', isUndone: 'Only the operator confirms or drops one.' },
};
