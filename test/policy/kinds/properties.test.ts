// What must hold of every kind of fact. Where a description states an exception, the claim must be false.
import fc from 'fast-check';
import { defined, sameJson } from '../../../src/base/values';
import { namesIn } from '../../../src/policy/facts/entries';
import { anchorsOf, type Fact, factIn, idOf, partiesOf, PLATFORM } from '../../../src/policy/facts/facts';
import { tenantOf } from '../../../src/policy/facts/names';
import { differencesIn, effectInWords, termsOf, wordsOf } from '../../../src/policy/kinds/in-words';
import type { Exceptions } from '../../../src/policy/kinds/kind';
import { KIND_NAMES, type KindName, KINDS, type ShownFact } from '../../../src/policy/kinds/table';
import { nameInWords, textOf } from '../../../src/policy/kinds/words';
import type { Context } from '../../../src/policy/rules/context';
import { showFact } from '../../../src/policy/shown/facts';
import { commitAsOperator, engineOf } from '../../support/engine';
import { open } from '../../support/example';
import { type Sample, SAMPLES, type World } from './samples';

const RUNS = { seed: Number(process.env.CTTM_SEED ?? 2013), numRuns: Number(process.env.CTTM_RUNS ?? 2) };
const STRANGER = 'stranger';

const names = fc.record({
  home: fc.stringMatching(/^H[a-zA-Z0-9]{1,6}$/),
  partner: fc.stringMatching(/^p[a-zA-Z0-9]{1,6}$/),
  word: fc.stringMatching(/^w[a-z]{4,8}$/),
});
type Names = Pick<World, 'home' | 'partner' | 'word'>;

/** A new store in which a kind's sample has been written, and then edited if it can be. */
async function withSample(kind: KindName, { home, partner, word }: Names) {
  const authority = await open();
  const { view } = engineOf(authority);
  const tenants = [home, partner, STRANGER];
  for (const name of tenants) await authority.createTenant(name);
  for (const name of [`ann@${home}`, `staff#${home}`, `staff#${partner}`]) {
    await authority.tenant(tenantOf(name)).create(name);
  }
  await authority.tenant(partner).trust(home, 'gamma');

  const find = (ref: object): any => view.find(ref as Fact); // eslint-disable-line @typescript-eslint/no-explicit-any
  const bytes = () => tenants.reduce((sum, tenant) => sum + view.usage(tenant, 'bytes'), 0);
  async function put(fact: Fact) {
    function* plan({ draft }: Context) {
      yield draft.put(fact);
    }
    return (await commitAsOperator(authority, { action: 'sample', tenant: home, plan })).revision;
  }

  const bytesBefore = bytes();
  const sample = SAMPLES[kind]({ authority, home, partner, word, find }) as Sample<Fact>;
  const made = typeof sample.fact === 'function' ? await sample.fact() : sample.fact;
  const fact = { ...made, ...sample.edit } as Fact;
  if (sample.edit) await put(made);
  const before: Fact | undefined = find(made);
  const revision = await put(fact);
  expect([fact.kind, find(fact)]).toEqual([kind, fact]);
  return {
    authority,
    home,
    partner,
    fact,
    before,
    revision,
    find,
    isEdited: Boolean(sample.edit),
    charged: bytes() - bytesBefore,
  };
}
type Case = Awaited<ReturnType<typeof withSample>>;

const alike = (a?: Fact, b?: Fact) =>
  sameJson(a && defined({ ...a, born: undefined }), b && defined({ ...b, born: undefined }));
const told = (before: ShownFact | undefined, after: ShownFact | undefined) =>
  [effectInWords({ before, after }), ...differencesIn({ before, after })].join('\n');

/** The words have the old terms and the new, and would be different if any one field had not been edited. */
function tellsEachEdit(before: ShownFact, after: ShownFact) {
  const [old = {}, now = {}] = [before, after] as Record<string, unknown>[];
  const edited = Object.keys({ ...old, ...now }).filter((field) => !sameJson(old[field], now[field]));
  const words = told(before, after);
  const hasTerms = (side: ShownFact) => words.includes(`(${textOf(termsOf(wordsOf(side))) || 'plain'})`);
  const isTold = (field: string) => told(before, { ...after, [field]: old[field] }) !== words;
  return edited.length > 0 && edited.every(isTold) && hasTerms(before) && hasTerms(after);
}

async function trailHas({ authority, fact, revision }: Case, tenant: string) {
  const { items } = await authority.tenant(tenant).audit();
  const effects = items.find((entry) => entry.revision === revision)?.effects ?? [];
  return effects.some((effect) => factIn(effect as never).kind === fact.kind);
}

const CLAIMS: Record<keyof Exceptions, (given: Case, again: () => Promise<Case>) => Promise<boolean>> = {
  async goesWithTenant(given, again) {
    // Also a tenant that is named in its id and is no party, or a namesake would inherit the fact.
    const named = idOf(given.fact).split('\t').map(tenantOf);
    const parties = new Set([...partiesOf(given.fact), ...named.filter((name) => name === given.partner)]);
    for (const party of parties.size > 0 ? parties : [given.home]) {
      const { authority, fact, find } = await again();
      await authority.deleteTenant(party);
      if (find(fact)) return false;
    }
    return true;
  },

  isCharged: async ({ charged }) => charged > 0,

  async isHiddenFromStrangers(given) {
    for (const party of partiesOf(given.fact)) expect(await trailHas(given, party)).toBe(true);
    return !(await trailHas(given, STRANGER));
  },

  async isToldWithValues({ before, fact, isEdited }) {
    if (isEdited) return tellsEachEdit(showFact(before!), showFact(fact));
    const { kind: _kind, createdAt: _createdAt, ...shown } = showFact(fact) as Record<string, unknown>;
    const words = told(undefined, showFact(fact));
    return Object.values(shown)
      .flat()
      .every((value) => words.includes(nameInWords(String(value))));
  },

  async isUndone(_, again) {
    const given = await again();
    // A tenant can undo only what its trail has.
    if (!(await trailHas(given, given.home))) return false;
    await given.authority.tenant(given.home).undo(given.revision);
    return alike(given.find(given.fact), given.before);
  },

  async survivesExport({ authority, fact }) {
    const copy = await open();
    await copy.applyPolicy(await authority.exportPolicy());
    return alike(engineOf(copy).view.find(fact), fact);
  },
};

const OF_FORMAT_1 = 'settings tenant retired user role permission grant trust answer key sso'.split(' ');
const OF_FORMAT_2 = 'catalog sharing invitation binding domain scimKeys scimResource scimTombstone'.split(' ');

/** An older process ignores a kind that it does not know. The format itself is how it is told to stop. */
function leastFormatOf(kind: KindName) {
  if (kind === 'format' || OF_FORMAT_1.includes(kind)) return 1;
  return OF_FORMAT_2.includes(kind) ? 2 : 3;
}

test('every kind has a sample', () => {
  expect(Object.keys(SAMPLES).sort()).toEqual([...KIND_NAMES].sort());
});

test.each(KIND_NAMES)('%s keeps every promise, but for the exceptions that it states', (kind) =>
  fc.assert(
    fc.asyncProperty(names, async (some) => {
      const { exceptions, inFile, shape } = KINDS[kind];
      const again = () => withSample(kind, some);
      const given = await again();
      for (const claim of Object.keys(CLAIMS) as (keyof Exceptions)[]) {
        const reason = (exceptions as Exceptions)[claim];
        expect({ [claim]: await CLAIMS[claim](given, again) }).toEqual({ [claim]: !reason });
      }
      expect(inFile === 'omitted').toBe('survivesExport' in exceptions);

      const { fact } = given;
      const formats = KINDS[kind].needs(fact as never).map((need) => (need ? need.format : 1));
      expect(Math.max(1, ...formats)).toBeGreaterThanOrEqual(leastFormatOf(kind));
      expect(idOf(fact).split('\t')[0]).toBe(kind);
      expect(['kind', ...Object.keys(shape.fields)]).toEqual(expect.arrayContaining(Object.keys(showFact(fact))));
      // Otherwise a process that loads tenants on demand could remove a name, and miss this mention of it.
      expect([PLATFORM, ...namesIn(fact).map(tenantOf)]).toEqual(expect.arrayContaining(anchorsOf(fact).map(tenantOf)));
    }),
    { ...RUNS, endOnFailure: true },
  ),
);
