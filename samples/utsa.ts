import type { Authority, Change } from 'cttm';
import { createGuard } from 'cttm/express';
import { type Request, type Response, Router, urlencoded } from 'express';
import { formToken, outcomeOf, requireFormToken } from './shared/forms';
import { html, type Html } from './shared/html';
import { sendPage } from './shared/page';
import { why } from './shared/why';

const SHELVES = ['Access control', 'Cloud computing', 'Distributed systems'];

/** What each button of the staff page does. */
const ACTIONS = new Map<unknown, { changes: Change[]; done: string }>([
  [
    'give',
    { changes: [{ op: 'grant', what: 'customer#AVIS', to: 'student#UTSA' }], done: 'Students now have the discount.' },
  ],
  [
    'take',
    { changes: [{ op: 'revoke', what: 'customer#AVIS', from: 'student#UTSA' }], done: "UTSA's grant is revoked." },
  ],
  [
    'share',
    {
      changes: [
        { op: 'trust', trustee: 'AVIS', type: 'beta', scope: ['tenant.everyone#UTSA'] },
        { op: 'shareAttributes', partner: 'AVIS', names: ['affiliation'] },
      ],
      done: 'AVIS may now make offers to our people, by their affiliation.',
    },
  ],
  [
    'unshare',
    {
      changes: [{ op: 'shareAttributes', partner: 'AVIS', names: [] }],
      done: 'AVIS can no longer tell who is a student.',
    },
  ],
]);

const card = (title: string, text: string, href?: string): Html =>
  html`<li class="card">
    <h2>${title}</h2>
    <p>${text}</p>
    ${href && html`<a class="button" href="${href}">Open the ${title.toLowerCase()}</a>`}
  </li>`;

function send(req: Request, res: Response, title: string, lead: string, body: Html): void {
  sendPage(req, res, { theme: 'utsa', title, lead, body });
}

function sendStaffPage(req: Request, res: Response, outcome?: Html): void {
  const form = html`<form class="card" method="post" action="/utsa/staff">
      <h2>AVIS's discount</h2>
      <p>Hands AVIS's <i>customer</i> role to our <i>student</i> role. This needs AVIS's gamma trust in UTSA.</p>
      ${formToken(req)}
      <button class="button" name="action" value="give">Give students the discount</button>
      <button class="button quiet" name="action" value="take">Take it back</button>
    </form>
    <form class="card" method="post" action="/utsa/staff">
      <h2>AVIS's student offer</h2>
      <p>States a beta trust in AVIS for all our people, and lets AVIS's conditions read their <i>affiliation</i>.</p>
      ${formToken(req)}
      <button class="button" name="action" value="share">Share the affiliation</button>
      <button class="button quiet" name="action" value="unshare">Stop sharing</button>
    </form>`;
  send(req, res, 'Staff page', 'Perks for our students.', html`${outcome} ${form}`);
}

/** UTSA's campus site: a library for students, and a staff page that changes the policy as UTSA. */
export function utsaApp(authority: Authority): Router {
  const app = Router();
  const guard = createGuard(authority, {
    loginUrl: '/sso/UTSA/login',
    onDenied: async (req, res, { user, permissions: [permission] }) =>
      send(
        req,
        res,
        'This page is not open to you',
        'Try it as somebody else.',
        await why(authority, user, permission!),
      ),
  });

  app.get('/', guard.identify(), (req, res) => {
    const cards = [
      card('Library', 'For students.', '/utsa/library'),
      card('Staff page', "For staff, who can give students AVIS's discount.", '/utsa/staff'),
    ];
    send(
      req,
      res,
      'Welcome to campus',
      'One sign-in, here and at our partners.',
      html`<ul class="grid">
        ${cards}
      </ul>`,
    );
  });

  app.get('/library', guard.require('library%UTSA'), async (req, res) => {
    const shelves = SHELVES.map((shelf, at) => card(shelf, `Floor ${at + 1}, open all night.`));
    const body = html`${await why(authority, req.access.user, 'library%UTSA')}
      <ul class="grid">
        ${shelves}
      </ul>`;
    send(req, res, 'The library', 'Borrow what you like.', body);
  });

  app.use('/staff', guard.require('give-discount%UTSA'));
  app.get('/staff', (req, res) => sendStaffPage(req, res));
  app.post('/staff', urlencoded(), requireFormToken, async (req, res) => {
    const action = ACTIONS.get(req.body.action);
    if (!action) return sendStaffPage(req, res.status(400));
    // With `as`, the change needs this user's rights, and the audit trail names this user.
    const utsa = authority.tenant('UTSA', { as: req.access });
    sendStaffPage(req, res, await outcomeOf(res, utsa.apply(action.changes), action.done));
  });

  return app;
}
