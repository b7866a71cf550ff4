import { CttmError } from '../../base/errors';
import { input, shapeOf, unread } from '../../base/inputs';
import { object, text } from '../../base/shapes';
import { type Access, accessFor } from '../access/access';
import { readCaller } from '../operations/acting';
import { operation } from '../operations/declare';
import { committed } from '../operations/outputs';
import { route } from '../operations/routes';
import { accept } from './invitations';

export const acceptInvitation = operation({
  summary: "Make the caller a member of an invitation's role",
  input: { token: unread(text), user: input(shapeOf<string | Access>({}), (user) => readCaller(user, 'The user')) },
  args: ['token', 'user'],
  needs: 'caller',
  output: object({
    ...committed.fields,
    /** The role that the user is now a member of, and its tenant. */
    role: text,
    tenant: text,
  }),
  routes: {
    acceptInvitation: route({
      at: 'POST /me/invitations',
      takes: { token: text },
      bodyLimit: 1024,
      async call({ token }, { acting, keepCaller, run }) {
        const { caller, dryRun, ifRevision } = acting.options;
        if (caller === 'operator') throw new CttmError('invalid', 'Only a user can accept an invitation.');
        if (dryRun || ifRevision !== undefined) {
          throw new CttmError('invalid', 'Accepting takes neither dryRun nor If-Match.');
        }
        await keepCaller();
        return run({ token, user: accessFor(acting.engine, caller) });
      },
    }),
  },
  run: ({ token, user }, { engine, options }) => accept(engine, token, user, options.quotas),
});
