import { createHash } from 'node:crypto';
import type { Response } from 'express';
import { escapeMarkup } from '../../src/federation/text';

const STYLE = `
:root{color-scheme:light dark;--page:#f4f5f7;--card:#fff;--ink:#1b2230;--soft:#556075;--line:#c9ced8;--main:#2451c7;--on:#fff;--bad:#b3261e}
@media(prefers-color-scheme:dark){:root{--page:#12151c;--card:#1c212b;--ink:#e9ecf2;--soft:#a5aebf;--line:#3c4454;--main:#8fb0ff;--on:#0d1730;--bad:#ff9d94}}
*{box-sizing:border-box}
body{margin:0;padding:14vh 1rem 1rem;background:var(--page);color:var(--ink);font:1rem/1.5 system-ui,sans-serif}
main{max-width:26rem;margin:auto;padding:2rem;background:var(--card);border-radius:.75rem;box-shadow:0 1px 4px #0002;overflow-wrap:anywhere}
h1{margin:0 0 .5rem;font-size:1.4rem;line-height:1.3}
p{margin:.5rem 0;color:var(--soft)}
p[role=alert]{color:var(--bad)}
label{display:block;margin:1.25rem 0 .35rem;font-weight:600}
input,button,a,code{display:block;width:100%;padding:.65rem .8rem;border-radius:.5rem;font:inherit}
input{border:1px solid var(--line);background:none;color:inherit}
code{background:var(--page);font:600 1.15rem ui-monospace,monospace;letter-spacing:.05em;text-align:center;user-select:all}
button,a{margin-top:1.25rem;border:0;background:var(--main);color:var(--on);font-weight:600;text-align:center;text-decoration:none;cursor:pointer}
button.plain{margin-top:.5rem;background:none;color:var(--main)}
:focus-visible{outline:2px solid var(--main);outline-offset:2px}`;
const SUBMIT = 'HTMLFormElement.prototype.submit.call(document.forms[0])';

const hashOf = (text: string): string => `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
// It has no form-action, which browsers apply to the redirects to a provider too.
const POLICY = `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SUBMIT)}; base-uri 'none'; frame-ancestors 'none'`;

/** Markup that is safe to send. */
export class Html {
  constructor(readonly text: string) {}
}

type Part = string | Html | Html[] | undefined;

function markupOf(part: Part): string {
  if (Array.isArray(part)) return part.map(markupOf).join('');
  return part instanceof Html ? part.text : escapeMarkup(part ?? '');
}

/** A template that escapes all that is put into it, but for other such templates. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Html {
  return new Html(strings.map((text, at) => text + markupOf(parts[at])).join(''));
}

export const SUBMIT_AT_ONCE = new Html(`<script>${SUBMIT}</script>`);

export function sendPage(res: Response, status: number, title: string, body: Html): void {
  res.status(status).type('html').set({ 'Content-Security-Policy': POLICY, 'X-Content-Type-Options': 'nosniff' });
  const page = markup`<!doctype html>
<html lang="en">
<head><meta charset="utf-8"><meta name="viewport" content="width=device-width,initial-scale=1">
<title>${title}</title><style>${new Html(STYLE)}</style></head>
<body><main><h1>${title}</h1>
${body}
</main></body>
</html>`;
  res.send(page.text);
}
