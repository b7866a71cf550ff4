import type { Authority } from 'cttm';
import { createGuard } from 'cttm/express';
import { Router } from 'express';
import { PEOPLE } from './provider/people';
import { html, type Html } from './shared/html';
import { sendPage, signInUrl } from './shared/page';

type Step = [person: string, does: string, path: string];

const CONSOLE = '/admin/console/#';
const SEE: Step = ['Bob', 'sees the discount', '/avis/discount'];
const AVIS_REMOVES: Step = ['Ann', 'removes the trust', `${CONSOLE}/AVIS/trusts`];
const AVIS_GRANTS: Step = [
  'Ann',
  'gives customer to student',
  `${CONSOLE}/AVIS/grants?what=customer%23AVIS&to=student%23UTSA`,
];

const STORY: Step[] = [
  ['Bob', "is a student, and gets AVIS's discount", '/avis/discount'],
  ['Dave', 'is no student, and is denied', '/avis/discount'],
  ['Ann', "runs AVIS, and removes AVIS's trust in UTSA", `${CONSOLE}/AVIS/trusts`],
  ['Bob', 'has lost the discount at his next request', '/avis/discount'],
];

const TYPES: [title: string, meaning: string, steps: Step[]][] = [
  [
    'Alpha: the trustor gives',
    'AVIS trusts UTSA, and AVIS picks who gets its role.',
    [
      ['Ann', 'states the trust', `${CONSOLE}/AVIS/trusts?type=alpha&trustee=UTSA&scope=customer%23AVIS`],
      AVIS_GRANTS,
      SEE,
      AVIS_REMOVES,
    ],
  ],
  [
    'Beta: the trustee gives',
    'UTSA trusts AVIS, and lets AVIS give things to its people.',
    [
      ['Carol', 'states the trust', `${CONSOLE}/UTSA/trusts?type=beta&trustee=AVIS&scope=student%23UTSA`],
      AVIS_GRANTS,
      SEE,
      ['Carol', 'removes the trust', `${CONSOLE}/UTSA/trusts`],
    ],
  ],
  [
    'Gamma: the trustee takes',
    "AVIS trusts UTSA, and UTSA picks who gets AVIS's role.",
    [
      ['Ann', 'states the trust', `${CONSOLE}/AVIS/trusts?type=gamma&trustee=UTSA&scope=customer%23AVIS`],
      ['Carol', 'gives students the discount', '/utsa/staff'],
      SEE,
      AVIS_REMOVES,
    ],
  ],
];

const OFFER: Step[] = [
  ['Carol', "shares UTSA's affiliation attribute with AVIS", '/utsa/staff'],
  ['Ann', 'makes the student offer', '/avis/desk'],
  ['Bob', 'sees just the two small cars', '/avis/offers'],
  ['Dave', 'sees none', '/avis/offers'],
];

/** Each step signs in at the person's own provider, and goes on to the right page. */
function steps(list: Step[]): Html {
  const items = list.map(([name, does, path]) => {
    const { tenant } = PEOPLE.find((person) => person.name === name)!;
    const target = path.startsWith(CONSOLE) ? '_blank' : '_self';
    return html`<li>
      <a href="${signInUrl(tenant, path)}" target="${target}"><b>${name}</b> ${does}</a>
    </li>`;
  });
  return html`<ol class="steps">
    ${items}
  </ol>`;
}

/** The front page, which walks a visitor through the example. */
export function tour(authority: Authority): Router {
  const app = Router();
  const guard = createGuard(authority);

  app.get('/', guard.identify(), async (req, res) => {
    const hasIt = await authority.check('bob@UTSA', 'discount%AVIS');
    const types = TYPES.map(
      ([title, meaning, list]) =>
        html`<li class="card">
          <h3>${title}</h3>
          <p>${meaning}</p>
          ${steps(list)}
        </li>`,
    );
    sendPage(req, res, {
      theme: 'tour',
      title: "AVIS gives UTSA's students a discount",
      lead: 'Two tenants share a platform. Each signs in its own people, and a trust carries access between them.',
      body: html`<section class="card">
          <h2>
            Start here
            <span class="tag ${hasIt ? 'allowed' : 'denied'}">Bob ${hasIt ? 'has' : 'lacks'} the discount now</span>
          </h2>
          <p>
            Each step opens the demo identity provider: pick the person that the step names. Then come back by
            <b>Tour</b>, at the top. The console opens in a tab of its own, which you can close afterwards.
          </p>
          ${steps(STORY)}
        </section>
        <h2>Then bring it back, with each type of trust</h2>
        <p>Each ends by removing its trust, so that you see which one does the work.</p>
        <ul class="grid">
          ${types}
        </ul>
        <section class="card">
          <h2>Or under a condition: only students, and only some cars</h2>
          <p>
            AVIS gives the discount to all of UTSA's people whose affiliation is <i>student</i>, on cars with up to five
            seats. Start while Bob lacks the discount, or he has it on every car.
          </p>
          ${steps(OFFER)}
        </section>`,
    });
  });

  app.get('/sign-in', guard.identify(), (req, res) => {
    const returnTo = typeof req.query.returnTo === 'string' ? req.query.returnTo : '/';
    const choices = ['UTSA', 'AVIS'].map((tenant) => {
      const names = PEOPLE.filter((person) => person.tenant === tenant).map((person) => person.name);
      return html`<li class="card">
        <h2>${tenant}</h2>
        <p>${names.join(', ')}</p>
        <a class="button" href="${signInUrl(tenant, returnTo)}">Sign in at ${tenant}</a>
      </li>`;
    });
    const body = html`<ul class="grid">
      ${choices}
    </ul>`;
    sendPage(req, res, {
      theme: 'tour',
      title: 'Where are you from?',
      lead: 'Your own organisation signs you in.',
      body,
    });
  });

  return app;
}
