const { openAuthority } = require('cttm');

const times = (count, make) => Array.from({ length: count }, (_, at) => make(at)).flat();
const create = (name) => ({ op: 'create', name });
const grant = (what, to) => ({ op: 'grant', what, to });
function fileOf(count) {
  const users = times(count / 1_000, (high) => times(1_000, (low) => `"u${high}.${low}"`).join());
  return `{ "version": 1, "tenants": { "A": { "users": [${users.join()}] } } }`;
}

async function main() {
  const authority = await openAuthority();
  const operator = await authority.createTenant('A', { admin: 'admin@A' });
  await operator.apply([
    create('r#A'),
    ...times(3_000, (at) => [create(`p${at}%A`), grant(`p${at}%A`, 'r#A')]),
    ...times(1_000, (at) => [
      create(`u${at}@A`),
      grant('r#A', `u${at}@A`),
      create(`own${at}%A`),
      grant(`own${at}%A`, `u${at}@A`),
    ]),
  ]);
  const admin = authority.tenant('A', { as: 'admin@A' });
  const huge = fileOf(900_000);
  const files = await Promise.all(times(3, () => admin.applyPolicy(huge).catch((error) => error.code)));
  const { totals } = await authority.tenant('A', { as: 'admin@A', dryRun: true }).delete();
  const { changed } = await admin.applyPolicy(fileOf(20_000));
  console.log(JSON.stringify({ files, usersLosing: totals.usersLosing, ordinary: changed }));
  await authority.close();
}

void main();
