import type { PolicyFile } from '../../files/policy/read';
import { engineOf } from '../engine-of';
import { applyPolicyFile, type ApplyPolicyOptions, readPolicyFile } from '../files/policy-file';
import type { Applied } from '../files/policy-file-reports';

export type { Assertion } from '../../files/policy/read';

/** A policy file that is read once, and may be applied to a trial store before the real one. */
export interface ReadPolicy extends Pick<PolicyFile, 'assertions'> {
  applyTo(authority: object, options?: Omit<ApplyPolicyOptions, 'fileName'>): Promise<Applied>;
}

export async function readPolicy(
  bytes: Uint8Array,
  origin: { fileName: string; encoding?: string },
): Promise<ReadPolicy> {
  const file = await readPolicyFile(bytes, origin);
  return {
    assertions: file.assertions,
    applyTo: (authority, options) =>
      applyPolicyFile(engineOf(authority), file, { ...options, fileName: origin.fileName }),
  };
}
