import { type Command, Option } from 'commander';

/** The options that every command takes, before or after its name. */
export interface Shared {
  store: string;
  redis?: string;
  prefix?: string;
  json: boolean;
}

export function addSharedOptions(program: Command): void {
  program
    .addOption(
      new Option('--store <folder-or-url>', 'the folder of the embedded store, or a mongodb:// URL')
        .env('CTTM_STORE')
        .default('./cttm-data'),
    )
    .addOption(new Option('--redis <url>', 'a Redis that tells other processes of changes at once').env('CTTM_REDIS'))
    .addOption(new Option('--prefix <name>', 'what MongoDB collections and Redis keys start with').env('CTTM_PREFIX'))
    .option('--json', 'print the result, or the error, as JSON');
}

export function sharedOptions(command: Command): Shared {
  const { store, redis, prefix, json } = command.optsWithGlobals<Partial<Shared> & { store: string }>();
  return { store, redis: redis || undefined, prefix, json: json === true };
}

export function optionsOf<T>(command: Command): T & Shared {
  return { ...(command.opts() as T), ...sharedOptions(command) };
}

export const DRY_RUN = ['--dry-run', 'change nothing, and show the difference'] as const;

/** Text for `addHelpText('after', …)`. */
export function examples(...lines: string[]): string {
  return `\nExample${lines.length > 1 ? 's' : ''}:\n${lines.map((line) => `  ${line}`).join('\n')}`;
}
