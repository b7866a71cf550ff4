import type { Command } from 'commander';
import { DRY_RUN, examples, optionsOf, sharedOptions } from './shared';

// Each action is loaded only when it runs, so that one command does not wait for another's libraries.

const ENCODING = ['--encoding <name>', "the file's encoding, if it is not UTF-8 and has no byte-order mark"] as const;
const BEFORE = ['--before <date>', 'a date in UTC, or an ISO 8601 time with its zone'] as const;

const repeated = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function addCommands(program: Command): void {
  program
    .command('apply')
    .description('make the policy what a YAML or JSON file states, all or nothing')
    .argument('<file>', 'a policy file, or - for standard input')
    .option(...DRY_RUN)
    .option('--prune', 'also delete what the file leaves out of the tenants that it names')
    .option('--adopt [roles...]', "make tenants' own roles the catalog's where they bear its names: all, or these")
    .option(...ENCODING)
    .addHelpText('after', examples('cttm apply policy.yaml --prune --dry-run', 'cttm apply policy.yaml --adopt viewer'))
    .action(async (file: string, _, command: Command) =>
      (await import('./actions/apply')).apply(file, optionsOf(command)),
    );

  program
    .command('export')
    .description('print the policy as a file without secrets: YAML, or JSON with --json')
    .option('--tenant <name>', "only this tenant's part")
    .addHelpText('after', examples('cttm export > policy.yaml'))
    .action(async (_, command: Command) => (await import('./actions/export')).exportFile(optionsOf(command)));

  program
    .command('import')
    .description("add the grants in tables or in casbin's policy, and the names that they need, all or nothing")
    .argument('<files...>', 'CSV or .xlsx files with the columns user,role or role,permission or user,permission')
    .option('--tenant <name>', 'the tenant that grants, and owns the names that have no tenant')
    .option('--column <column=heading>', 'the heading of the user, role, permission, tenant or label', repeated)
    .option('--where <heading=value>', 'take only the rows that have this value', repeated)
    .option('--ignore <heading>', 'a column that looks as if it bore on access, and does not', repeated)
    .option('--split <sign>', 'what stands between several names in one cell')
    .option('--no-header', 'the first row is data, and the headings are 1, 2, 3 and so on')
    .option('--sheet <name>', 'the sheet to read, if a workbook has several')
    .option('--format <name>', "casbin for casbin's policy.csv; by default table")
    .option(...DRY_RUN)
    .option(...ENCODING)
    .addHelpText(
      'after',
      examples(
        'cttm import members.csv permissions.csv --tenant UTSA',
        "cttm import staff.xlsx --tenant UTSA --column user=Email --where status=ACTIVE --split ';'",
        'cttm import policy.csv --format casbin --tenant UTSA',
      ),
    )
    .action(async (files: string[], _, command: Command) =>
      (await import('./actions/import')).importTables(files, optionsOf(command)),
    );

  for (const [name, description] of [
    ['check', 'say whether a user holds a permission: exit 0 if allowed, 1 if denied, 2 on an error'],
    ['explain', 'show the grants that give a user a permission, or what stands in the way'],
  ] as const) {
    program
      .command(name)
      .description(description)
      .argument('<user>', 'name@tenant')
      .argument('<permission>', 'name%tenant')
      .option('--resource <json>', "the app's object, for roles on a resource and for conditions: JSON, or @FILE")
      .option('--context <json>', 'what conditions read as context, likewise')
      .addHelpText('after', examples(`cttm ${name} bob@UTSA discount%AVIS`))
      .action(async (user: string, permission: string, _, command: Command) =>
        (await import('./actions/questions'))[name](user, permission, optionsOf(command)),
      );
  }

  program
    .command('upgrade')
    .description('move the store to the newest format, which older versions of cttm cannot use')
    .addHelpText('after', examples('cttm upgrade'))
    .action(async (_, command: Command) => (await import('./actions/upgrade')).upgrade(sharedOptions(command)));

  program
    .command('remove-expired')
    .description('remove the grants that expired before a date')
    .requiredOption(...BEFORE)
    .option('--dry-run', 'change nothing, and count them')
    .addHelpText('after', examples('cttm remove-expired --before 2026-01-01'))
    .action(async (_, command: Command) => (await import('./actions/upkeep')).removeExpired(optionsOf(command)));

  program
    .command('archive')
    .description('move the log before a date to a file, and store a snapshot in its place')
    .argument('<file>', 'a new file for the entries, as lines of JSON')
    .requiredOption(...BEFORE)
    .option('--dry-run', 'change nothing, and count the entries')
    .addHelpText('after', examples('cttm archive log-2025.jsonl --before 2026-01-01'))
    .action(async (file: string, _, command: Command) =>
      (await import('./actions/upkeep')).archive(file, optionsOf(command)),
    );

  program
    .command('test')
    .description("run policy files' allow and deny assertions in memory: exit 1 if one fails")
    .argument('<files...>', 'policy files, which are applied in this order')
    .option(...ENCODING)
    .addHelpText('after', examples('cttm test policy.yaml'))
    .action(async (files: string[], _, command: Command) =>
      (await import('./actions/test')).test(files, optionsOf(command)),
    );
}
