import { type Command, Option } from 'commander';
import { examples, sharedOptions } from '../shared';
import type { Flags } from './settings';

const VARIABLES = `
Variables:
  CTTM_OPERATOR_KEY        the operator's key; without it, one is made at the first start and shown once
  CTTM_SSO_SECRET_KEY      encrypts OpenID Connect client secrets
  CTTM_SSO_ALLOWED_HOSTS   identity providers that may be fetched over http or at a private address
  CTTM_SSO_KEY_FILE, CTTM_SSO_CERT_FILE
                           a PEM key pair that signs SAML requests and decrypts assertions;
                           of several, listed as in PATH, the first signs and all decrypt`;

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('run the admin API, the console, sign-in and the decision routes')
    .option('--port <number>', 'the port; 0 takes a free one', '8080')
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option('--base-url <url>', 'where browsers and apps reach the service, if not at that address')
    .option('--trust-proxy <hops-or-addresses>', 'the proxies whose X-Forwarded-* headers are believed')
    .option('--self-service', 'let a signed-in user create a tenant')
    .option(
      '--keystone-roles <roles>',
      "serve Keystone's tokens, with these roles of the catalog, such as member,reader",
    )
    .option('--keystone-service-tenant <tenant>', 'a key with tenant.check there may validate every token')
    .option('--keystone-region <name>', "the region of Keystone's endpoint (default: RegionOne)")
    .option('--on-demand', 'load each tenant when it is first needed, and not all at the start')
    .option('--memory-mb <number>', 'the same, and how much of them to keep (default: 128)')
    .option('--new-operator-key', 'replace the stored operator key, and show the new one')
    .addOption(
      new Option('--log-level <level>', 'the least that is logged')
        .choices(['debug', 'info', 'warn', 'error'])
        .default('info'),
    )
    .addHelpText('after', VARIABLES)
    .addHelpText(
      'after',
      examples('cttm serve --port 8080', 'cttm serve --host 0.0.0.0 --base-url https://authz.example --trust-proxy 1'),
    )
    .action(async (flags: Flags, command: Command) => {
      // The other commands start faster without Express.
      const { serve } = await import('./serve');
      await serve(flags, sharedOptions(command));
    });
}
