// An app process on the built package, which does what its parent asks.
const { setTimeout: sleep } = require('node:timers/promises');
const { openAuthority } = require(`${process.argv[2]}/dist/src/index.js`);
const library = `${process.argv[2]}/dist/src/authority`;
// Released versions keep it in authority.js.
const engineOf = require(`${library}/authority.js`).engineOf ?? require(`${library}/engine-of.js`).engineOf;

const KINDS = ['user', 'role', 'permission'];
const heard = { errors: [], actions: [] };
let authority;

function* factsOf(view) {
  for (const tenant of view.tenants()) {
    yield* [tenant, ...view.anchoredAt(tenant.name)];
    for (const name of KINDS.flatMap((kind) => [...view.names(tenant.name, kind)])) {
      yield* [name, ...['role', 'permission'].flatMap((kind) => [...view.grantsTo(name.name, kind)])];
    }
  }
}

const commands = {
  async open(options) {
    authority = await openAuthority(options);
  },
  listen() {
    authority.on('error', (error) => heard.errors.push(error.message));
    authority.on('change', ({ action }) => heard.actions.push(action));
  },
  heard: () => heard,
  format: () => engineOf(authority).view.find({ kind: 'format' })?.version ?? 1,
  call: (method, ...args) => authority[method](...args),
  as: (tenant, method, ...args) => authority.tenant(tenant)[method](...args),

  async reach(revision) {
    while (engineOf(authority).revision < revision) await sleep(10);
  },

  /** What it holds in memory now. It does not ask the store, so it shows what has arrived unasked. */
  policy() {
    const { view, revision } = engineOf(authority);
    const facts = [...factsOf(view)].map((fact) => JSON.stringify(fact, Object.keys(fact).sort()));
    return { revision, facts: facts.sort() };
  },

  /** Asks several checks at once, again and again until all are denied, and gives the answers that it saw. */
  async watchUntilDenied(checks) {
    const seen = new Set();
    for (let answers = [true]; answers.includes(true); await sleep(2)) {
      answers = await Promise.all(checks.map((check) => authority.check(...check)));
      seen.add(answers.join());
    }
    return [...seen];
  },

  /** Creates users in batches until it is killed, and tells of each batch that is acknowledged. */
  async writeBatches(label, size) {
    for (let batch = 0; batch < 10_000; batch++) {
      const changes = Array.from({ length: size }, (_, at) => ({ op: 'create', name: `${label}${batch}.${at}@AVIS` }));
      await authority.tenant('AVIS').apply(changes);
      await new Promise((sent) => process.send({ acknowledged: `${label}${batch}` }, sent));
    }
  },
};

process.on('message', async ({ id, command, args }) => {
  try {
    process.send({ id, result: await commands[command](...args) });
  } catch ({ name, code, message, outcome }) {
    process.send({ id, error: { name, code, message, outcome } });
  }
});
process.on('disconnect', () => process.exit());
