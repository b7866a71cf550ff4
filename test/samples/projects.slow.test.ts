import { join } from 'node:path';
import type { Browser, Locator, Page } from 'playwright-core';
import { says } from '../console/support';
import { CHROMIUM, launchBrowser } from '../support/browser';
import { MONGO, useMongo } from '../support/mongo';
import { describeWith } from '../support/programs';
import { startSamples } from './support';

const click = (within: Page | Locator, name: string) => within.getByRole('button', { name, exact: true }).click();
const card = (page: Page, title: string) =>
  page.getByRole('article').filter({ has: page.getByRole('heading', { name: new RegExp(`^${title}`) }) });

async function submit(within: Page | Locator, label: string, value: string) {
  await within.getByLabel(label).fill(value);
  await within.getByLabel(label).press('Enter');
}

async function shoot(page: Page, name: string) {
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`), fullPage: true });
}

describeWith([CHROMIUM, MONGO], "the guide's sample", () => {
  const mongo = useMongo();
  let browser: Browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser?.close());

  async function signUp(baseURL: string, name: string, workspace?: string) {
    const page = await browser.newPage({ baseURL });
    await page.goto('/');
    await page.getByLabel('E-mail').fill(`${name}@example.com`);
    await page.getByLabel('Password').fill(name);
    await click(page, 'Sign up');
    await says(page.getByRole('main'), 'You have no projects.');
    if (workspace) await submit(page, 'New workspace', workspace);
    return page;
  }

  test("acme shares one project, the partner's crew reads just its documents, and unsharing ends that", async () => {
    const { origin } = await startSamples({ MONGODB_URL: mongo.freshUrl() }, 'samples/projects/start.ts');
    const ann = await signUp(origin, 'ann', 'Acme');
    const sue = await signUp(origin, 'sue', 'Sparks');
    const sam = await signUp(origin, 'sam');
    for (const [project, doc] of Object.entries({ 'Project 12': 'Wiring <b>plan</b>', 'Project 13': 'Budget' })) {
      await submit(card(ann, 'Acme'), 'New project', project);
      await submit(card(ann, project), 'New document', doc);
      await says(card(ann, project).getByRole('listitem'), doc);
    }
    const docs: { _id: string; tenant: string; projectId: string }[] = await (await ann.request.get('/docs')).json();
    const acme = docs[0]!.tenant;
    const sparks = await card(sue, 'Sparks').locator('code').innerText();

    /** What the page lists, and the status of each of acme's documents when asked for by its id. */
    async function seenBy(page: Page, tenant = acme) {
      await page.reload();
      await page.locator('section').waitFor();
      const answers = await Promise.all(docs.map(({ _id }) => page.request.get(`/w/${tenant}/docs/${_id}`)));
      return [await page.locator('section li').allInnerTexts(), answers.map((answer) => answer.status())];
    }
    const NOTHING = [[], [403, 403]];

    const invitation = new Promise<string>((resolve) =>
      sue.once('dialog', (prompt) => prompt.accept().then(() => resolve(prompt.defaultValue()))),
    );
    await click(sue, 'Invite to crew');
    await submit(sam, 'Invitation code', await invitation);
    await card(sam, 'Sparks').waitFor();

    const dialog = ann.getByRole('dialog');
    await click(card(ann, 'Project 12'), 'Share this project');
    await submit(dialog, "Partner's workspace id", 'nobody');
    await says(dialog.getByRole('alert'), 'nobody');
    await submit(dialog, "Partner's workspace id", sparks);
    await says(dialog.getByRole('listitem'), 'Sparks');
    await shoot(ann, 'share');
    expect(await seenBy(sam)).toEqual(NOTHING);

    await sue.reload();
    await says(card(sue, 'Sparks'), 'Project 12, shared by Acme');
    await click(sue, 'Hand to crew');
    await says(card(sue, 'Sparks'), 'your crew has it');
    await shoot(sue, 'partner');
    expect(await seenBy(sam)).toEqual([['Wiring <b>plan</b>'], [200, 403]]);
    await shoot(sam, 'crew');
    expect(await sam.locator('section h3').allInnerTexts()).toEqual(['Project 12 Acme']);
    expect(await (await sam.request.get(`/w/${acme}/projects`)).json()).toMatchObject([{ title: 'Project 12' }]);
    const project = `/w/${acme}/projects/${docs[0]!.projectId}`;
    expect((await sam.request.post(`${project}/docs`, { data: { title: 'His' } })).status()).toBe(403);
    expect((await sam.request.delete(`${project}/shares/${sparks}`)).status()).toBe(403);
    // Sue reads every document of Sparks, and naming Sparks does not make Acme's hers.
    expect(await seenBy(sue, sparks)).toEqual(NOTHING);

    await click(dialog, 'Unshare');
    await says(dialog, 'Nobody has been added yet.');
    expect(await seenBy(sam)).toEqual(NOTHING);
    expect(await seenBy(ann)).toEqual([
      ['Wiring <b>plan</b>', 'Budget'],
      [200, 200],
    ]);
  }, 120_000);
});
