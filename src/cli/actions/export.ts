import { FILE_LIMITS, OPERATOR_BOUNDS } from '../../files/limits';
import { readTenantName } from '../../policy/facts/names';
import { optional } from '../../base/values';
import { printNote } from '../output';
import type { Shared } from '../shared';
import { reading } from '../stores';

function mayBeTooLarge(text: string, isJson: boolean): boolean {
  let lines = 0;
  for (let end = 0; (end = text.indexOf('\n', end) + 1) > 0;) lines++;
  // A line of an export has at most two values, or about eight lexemes.
  return isJson
    ? Buffer.byteLength(text) > FILE_LIMITS.bytes || 2 * lines > OPERATOR_BOUNDS.values
    : Buffer.byteLength(text) > FILE_LIMITS.yamlBytes || 8 * lines > OPERATOR_BOUNDS.lexemes;
}

export async function exportFile(options: Shared & { tenant?: string }): Promise<void> {
  const tenant = optional(options.tenant, readTenantName);
  const text = await reading(options, (authority) =>
    (tenant === undefined ? authority : authority.tenant(tenant)).exportPolicy({
      format: options.json ? 'json' : 'yaml',
    }),
  );
  if (mayBeTooLarge(text, options.json)) {
    printNote(`Note: This may be more than cttm apply reads. Export it with ${options.json ? '--tenant' : '--json'}.`);
  }
  process.stdout.write(text);
}
