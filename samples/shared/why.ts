import type { Authority, Link } from 'cttm';
import { html, type Html } from './html';

function step({ what, trust, obstacle }: Link): Html {
  const crossing = trust && `${trust.type} trust`;
  return html`<li class="${obstacle ? 'broken' : ''}">
    <small>${obstacle?.replaceAll('_', ' ') ?? crossing}</small><code>${what}</code>
  </li>`;
}

/** Draws the answer of `explain`. That names other tenants' roles, so a real app shows it only to its own staff. */
export async function why(authority: Authority, user: string, permission: string, resource?: object): Promise<Html> {
  const { allowed, reason, chain, blocked = chain } = await authority.explain(user, permission, { resource });
  const drawing = html`<ol class="chain">
    <li><code>${user}</code></li>
    ${blocked.map(step)}
  </ol>`;
  return html`<section class="card why ${allowed ? 'allowed' : 'denied'}">
    <h2>${allowed ? 'Why you are allowed' : 'Why you are denied'}</h2>
    <p>${reason}</p>
    ${blocked.length > 0 && drawing}
  </section>`;
}
