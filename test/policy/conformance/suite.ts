import type { AuthorityOptions } from 'cttm';
import { open } from '../../support/example';
import cases from './scenarios.json';

/** Runs every worked case. `freshStore` gives the options of an empty store. */
export function conformanceSuite(freshStore: () => AuthorityOptions | Promise<AuthorityOptions>) {
  test.each(cases.scenarios)('$name', async ({ options, steps }) => {
    let time = Date.parse(cases.start);
    const where = { ...(await freshStore()), now: () => time };
    const authority = await open({ ...where, ...options });

    for (const step of [...cases.setup, ...steps]) {
      if (step.clock) time = Date.parse(step.clock);
      else if (step.check) expect({ ...step, is: await authority.check(...step.check) }).toEqual(step);
      else {
        const refused = await (step.as ? authority.tenant(step.as) : authority)[step.do](...step.args).then(
          () => undefined,
          (error) => error.code ?? error,
        );
        expect({ ...step, refused }).toEqual(step);
      }
    }

    if (!where.store) return;
    const reopened = await open(where);
    for (const { check } of steps.filter((step) => step.check)) {
      expect([check, await reopened.check(...check)]).toEqual([check, await authority.check(...check)]);
    }
  });
}
