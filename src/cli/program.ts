import { Command, CommanderError } from 'commander';
import { CttmError } from '../base/errors';
import { addCommands } from './commands';
import { EXIT, printError } from './output';
import { addServeCommand } from './serve/command';
import { addSharedOptions, examples } from './shared';
import { addTenantCommands } from './tenant-commands';

// The name resolves to this package wherever it is installed.
// eslint-disable-next-line @typescript-eslint/no-require-imports
const { version } = require('cttm/package.json') as { version: string };

function buildProgram(): Command {
  const program = new Command('cttm')
    .description('Cross-tenant authorization: run the service, and manage its policy.')
    .version(version)
    .addHelpText('after', examples('cttm apply policy.yaml', 'cttm check bob@UTSA discount%AVIS', 'cttm serve'))
    .exitOverride()
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ writeErr: () => undefined });
  addSharedOptions(program);
  addServeCommand(program);
  addCommands(program);
  addTenantCommands(program);
  return program;
}

function usageError({ code, message }: CommanderError, program: Command): CttmError {
  const names = program.commands.map((command) => command.name());
  const named = names.find((name) => name === program.args[0]);
  const said = message.replace(/^error: (.)/, (_, first: string) => first.toUpperCase()).replace(/\n\((.*)\)$/, '. $1');
  const cause = code === 'commander.help' ? `Name a command: ${names.join(', ')}.` : said.replace(/(?<![.?])$/, '.');
  return new CttmError('invalid', `${cause} See cttm ${named ? `${named} ` : ''}--help.`);
}

/** Runs the command line, and sets the exit code. */
export async function run(args: string[]): Promise<void> {
  const program = buildProgram();
  try {
    await program.parseAsync(args, { from: 'user' });
  } catch (error) {
    if (error instanceof CommanderError && error.exitCode === 0) return;
    printError(error instanceof CommanderError ? usageError(error, program) : error, args.includes('--json'));
    process.exitCode = EXIT.error;
  }
}
