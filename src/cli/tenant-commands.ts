import { Argument, type Command, Option } from 'commander';
import { DRY_RUN, examples, optionsOf } from './shared';

// The commands that do or show one thing of a tenant. Each action is loaded only when it runs.

const ISSUER = ['--tenant <name>', 'the tenant that issues it; needed only for a grant that rests on a trust'] as const;
const EXPIRES = ['--expires <time>', 'a day, a time with its zone, or "never"; left out, the old one stays'] as const;
const WHEN = ['--when <condition>', 'a condition in CEL, or "true" for none; left out, the old one stays'] as const;
const ON = ['--on <type:id>', "the role on this resource alone, with the app's own id"] as const;
const TYPE = ['<type>', 'alpha: the trustor gives. beta: the trustee gives. gamma: the trustee takes'] as const;

export const LISTS = [
  'tenants',
  'users',
  'roles',
  'permissions',
  'members',
  'holders',
  'grants',
  'trusts',
  'invitations',
  'keys',
  'catalog',
] as const;

export function addTenantCommands(program: Command): void {
  program
    .command('grant')
    .description('give a role or a permission to a user or a role')
    .argument('<what>', 'name#tenant or name%tenant')
    .argument('[to]', 'name@tenant or name#tenant')
    .option('--to <name>', 'in place of the second argument')
    .option(...ON)
    .option(...ISSUER)
    .option(...EXPIRES)
    .option(...WHEN)
    .option(...DRY_RUN)
    .addHelpText(
      'after',
      examples('cttm grant student#UTSA bob@UTSA', 'cttm grant customer#AVIS student#UTSA --tenant UTSA'),
    )
    .action(async (what: string, to: string | undefined, _, command: Command) =>
      (await import('./actions/grants')).grant(what, to, optionsOf(command)),
    );

  program
    .command('revoke')
    .description('take a grant back: exit 1 if there was none')
    .argument('<what>', 'name#tenant or name%tenant')
    .argument('[from]', 'name@tenant or name#tenant')
    .option('--from <name>', 'in place of the second argument')
    .option(...ON)
    .option(...ISSUER)
    .option(...DRY_RUN)
    .addHelpText('after', examples('cttm revoke student#UTSA bob@UTSA'))
    .action(async (what: string, from: string | undefined, _, command: Command) =>
      (await import('./actions/grants')).revoke(what, from, optionsOf(command)),
    );

  program
    .command('trust')
    .description('state a trust, or change what is named of one that exists')
    .argument('<trustee>', 'the tenant that is trusted')
    .argument(...TYPE)
    .option('--tenant <name>', 'the trustor; by default the tenant of the names in the scope')
    .option('--scope <names...>', "all of the trustor's names that it is to cover")
    .addOption(new Option('--all', 'have no scope').conflicts(['scope', 'addToScope', 'removeFromScope']))
    .option('--add-to-scope <names...>', 'cover these too')
    .option('--remove-from-scope <names...>', 'stop covering these, and delete the grants that need them')
    .option('--prune', 'let --scope or --all delete the grants that are no longer covered')
    .option('--suspend', 'stop access, and keep the grants')
    .addOption(new Option('--resume', 'end a suspension').conflicts('suspend'))
    .option(...EXPIRES)
    .option(...WHEN)
    .option(...DRY_RUN)
    .addHelpText(
      'after',
      examples('cttm trust UTSA gamma --scope customer#AVIS', 'cttm trust UTSA gamma --tenant AVIS --suspend'),
    )
    .action(async (trustee: string, type: string, _, command: Command) =>
      (await import('./actions/trusts')).trust(trustee, type, optionsOf(command)),
    );

  program
    .command('untrust')
    .description('remove a trust, and every grant that rests on it: exit 1 if there was none')
    .argument('<trustee>', 'the tenant that is trusted')
    .argument(...TYPE)
    .requiredOption('--tenant <name>', 'the trustor')
    .option(...DRY_RUN)
    .addHelpText('after', examples('cttm untrust UTSA gamma --tenant AVIS --dry-run'))
    .action(async (trustee: string, type: string, _, command: Command) =>
      (await import('./actions/trusts')).untrust(trustee, type, optionsOf(command)),
    );

  for (const [name, description] of [
    ['share', "let a partner hand out a role, by adding it to the scope of its owner's gamma trust"],
    ['unshare', "take a role out of that scope, and delete the partner's grants of it: exit 1 if it was not there"],
  ] as const) {
    program
      .command(name)
      .description(description)
      .argument('<role>', 'name#tenant')
      .argument('<partner>', 'a tenant')
      .option(...ON)
      .option(...DRY_RUN)
      .addHelpText('after', examples(`cttm ${name} viewer#acme sparks --on project:12`))
      .action(async (role: string, partner: string, _, command: Command) =>
        (await import('./actions/resources'))[name](role, partner, optionsOf(command)),
      );
  }

  program
    .command('remove-resource')
    .description('delete all that is granted or shared on one resource: exit 1 if there was nothing')
    .argument('<type:id>', "its type, and the app's own id")
    .requiredOption('--tenant <name>', 'the tenant whose resource it is')
    .option(...DRY_RUN)
    .addHelpText('after', examples('cttm remove-resource project:12 --tenant acme'))
    .action(async (resource: string, _, command: Command) =>
      (await import('./actions/resources')).removeResource(resource, optionsOf(command)),
    );

  program
    .command('list')
    .description('print one list in full, with a line for each item')
    .addArgument(new Argument('<list>', 'what to list').choices(LISTS))
    .argument('[of]', 'a tenant, or a full name')
    .option('--tenant <name>', 'in place of the second argument')
    .option('--on <type:id>', "for a tenant's grants: what is granted and shared on this resource")
    .option('--resource <json>', "for a permission's holders: the app's object in JSON, or @FILE")
    .addHelpText(
      'after',
      examples('cttm list members AVIS', 'cttm list roles bob@UTSA', 'cttm list holders discount%AVIS'),
    )
    .action(async (list: (typeof LISTS)[number], of: string | undefined, _, command: Command) =>
      (await import('./actions/list')).list(list, of, optionsOf(command)),
    );
}
