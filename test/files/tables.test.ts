import { strToU8, unzipSync, zipSync } from 'fflate';
import writeXlsx from 'write-excel-file/node';
import type { TableOptions } from '../../src/files/csv/options';
import { readTable } from '../../src/files/tables/read';
import { bodyOf, expectProblem, serveExample } from '../admin/support';
import { workspace } from '../cli/run';
import { LITTLE_ROOM, open, openExample, refusal } from '../support/example';
import { folderOfFormat } from '../support/released-stores';

function read(text: string, options?: TableOptions) {
  const { pairs, notes } = readTable(Buffer.from(text), { tenant: 'T', isCommand: true, ...options });
  return {
    pairs: pairs.map(({ what = '', to }) => `${to.slice(0, -2)}>${what.slice(0, -2)}`),
    notes: notes.join('\n'),
  };
}

const BLOCKED = 'user,role,Block credential\nann,editor,True\nbob,editor,False';
const STATUS = 'user,role,status\nann,r,ACTIVE\nbob,r,LEFT\ncarol,r,Staged';

test.each<[string, TableOptions, string[], string?]>([
  ['user,role\nann,"editor, viewer"', { split: ',' }, ['ann>editor', 'ann>viewer']],
  ['user,role\na@x.org; b@x.org;,r', { split: ';' }, ['a@x.org>r', 'b@x.org>r']],
  ['user,role\nann,"a\nb"', { split: ';' }, ['ann>a', 'ann>b']],
  ['user,role\nann,="a, b"\nbob,"=""a, b"""', { split: ',' }, ['ann>a, b', 'bob>a, b']],
  ['user,role\nauth0|17,"CN=a,OU=b"', {}, ['auth0|17>CN=a,OU=b']],
  [BLOCKED, { where: { 'block credential': 'FALSE' } }, ['bob>editor'], 'left out 1 row'],
  [BLOCKED.replace('True', ''), {}, ['ann>editor', 'bob>editor'], 'not read: "Block credential"'],
  [STATUS, { where: { status: 'ACTIVE' } }, ['ann>r'], '"status=LEFT"'],
  [STATUS, { where: { status: ['active', 'staged'] } }, ['ann>r', 'carol>r'], 'left out 1 row'],
  ['user,role,State\nann,r,Texas', { ignore: ['state'] }, ['ann>r'], 'not read: "State"'],
  ['Email,Role\nann,r\nEmail,Role', {}, ['ann>r'], '"Email" for the user'],
  ['user,roles\nann,r', {}, ['ann>r'], '"roles" for the role'],
  ['Report\nuserPrincipalName;Group name\nann;r', {}, ['ann>r'], '"Group name" for the role'],
  ['Email,user,Group,role\nx,ann,y,r', {}, ['ann>r'], 'not read: "Email", "Group"'],
  ['user,permission,group\nann,p,g', {}, ['ann>p'], 'not read: "group"'],
  ['UPN,Mail,Team\nx,ann,r', { columns: { user: 'mail', role: 'Team' } }, ['ann>r'], 'not read: "UPN"'],
  ['ann\tr\nbob\ts', { header: false, columns: { user: '1', role: '2' } }, ['ann>r', 'bob>s']],
  ['user\nann\nbob', {}, ['ann>', 'bob>']],
])('%j with %j', (...[text, options, pairs, note]) => {
  expect(read(text, options)).toEqual({ pairs, notes: note ? expect.stringContaining(note) : '' });
});

test.each<[string, TableOptions, RegExp]>([
  ['user,role\nann,"editor, viewer"', {}, /^Row 2: The role .* looks like several.*--split/],
  ['user,role\na@x.org; b@x.org,r', {}, /^Row 2: The user .* looks like several/],
  ['user,role\n"a@x.org, b@x.org",r', {}, /looks like several/],
  ['user,role\na@x.org b@x.org,r', {}, /looks like several/],
  ['user,role\n"ann, bob",r', {}, /looks like several/],
  ['user,role\nann,"a; b, c"', { split: ';' }, /"b, c" looks like several/],
  ['user,role\n"Lee, Ann","a, b"', { split: ',' }, /one person or two/],
  [BLOCKED, {}, /^Row 2: The column "Block credential" has "True".*--where/],
  ['user,role,isLocked\nann,r,1', {}, /^Row 2: The column "isLocked"/],
  ['user,role,Approved?\nann,r,no', {}, /^Row 2: The column "Approved\?"/],
  ['user,role,Approved\nann,r,yes\nbob,r,rejected', {}, /^Row 3: The column "Approved" has "rejected"/],
  ['user,role,Date approved\nann,r,2030-01-02\nbob,r,', {}, /^Row 3: The column "Date approved" has ""/],
  ['user,role,userAccountControl\nann,r,514', {}, /^Row 2: The column "userAccountControl"/],
  ['user,role,Exit date\nann,r,\nbob,r,2020-01-02', {}, /^Row 3: The column "Exit date"/],
  [STATUS, {}, /^Row 1: The column "status".*--where/],
  [STATUS, { where: { state: 'ACTIVE' } }, /There is no column "state"/],
  ['UPN,Mail,Role\na,b,c', {}, /"UPN", "Mail" could be the user.*--column user=/],
  ['Email,Team\nann,r', {}, /unclear who gets what.*--column/],
  ['Who,What\nann,r', {}, /No header was found.*--column/],
  ['user,role\nann,r', { header: false, columns: { user: '1', role: '2' } }, /looks like a header/],
  ['p, alice, data, read', {}, /--format casbin/],
])('%j with %j is refused', (text, options, message) => {
  expect(() => read(text, options)).toThrow(expect.objectContaining(refusal('invalid', message)));
});

type Rows = (string | number | boolean | null)[][];
const workbook = (...sheets: Rows[]) => writeXlsx(sheets.map((data, at) => ({ data, sheet: `S${at + 1}` }))).toBuffer();
const STAFF: Rows = [
  ['Staff, May'],
  [],
  ['Email', 'Role', 'Blocked'],
  ['eve@utsa.edu', 'student\nstaff', false],
  [17, 'staff', true],
];
const PLAIN: Rows = [
  ['user', 'role'],
  ['eve', 'student'],
];

async function edited(edit: (xml: string) => string) {
  const parts = unzipSync(await workbook(PLAIN));
  const path = 'xl/worksheets/sheet1.xml';
  return zipSync({ ...parts, [path]: strToU8(edit(Buffer.from(parts[path]!).toString())) });
}
const withRow = (row: string) => edited((xml) => xml.replace('</sheetData>', `${row}</sheetData>`));

test('the command reads a workbook, with the rows numbered as the sheet does', async () => {
  const { cttm } = workspace({ 'staff.xlsx': await workbook(PLAIN, STAFF) });
  const run = (flags: string) => cttm(`import staff.xlsx --tenant T ${flags}`);
  expect(run('').stderr).toMatch(/sheets are "S1", "S2".*--sheet/);
  expect(run('--sheet S2 --split ;').stderr).toMatch(/staff.xlsx, row 5: The column "Blocked" has "TRUE"/);
  const { changes } = JSON.parse(run('--sheet S2 --split ; --where Blocked=false --column user=Email --json').stdout);
  const grants = (changes as { after: Record<string, string> }[])
    .filter(({ after }) => after.kind === 'grant')
    .map(({ after }) => `${after.what} ${after.to}`);
  expect(grants).toEqual(['staff#T eve@utsa.edu@T', 'student#T eve@utsa.edu@T']);
}, 60_000);

test.each<[string, () => Promise<Uint8Array>, string, string]>([
  ['a zip bomb', () => edited((xml) => xml + ' '.repeat(49 * 2 ** 20)), 'limit', 'may unpack to at most 48 MB'],
  [
    'a far cell',
    () => withRow('<row r="900000000"><c r="XFD900000000"><v>1</v></c></row>'),
    'limit',
    'too much time or memory',
  ],
  ['a hidden row', () => withRow('<row r="3" hidden="1"><c r="A3"><v>1</v></c></row>'), 'invalid', 'hidden rows'],
  [
    'an error',
    () => withRow('<row r="3"><c r="A3" t="e"><v>#N/A</v></c><c r="B3"><v>1</v></c></row>'),
    'invalid',
    "a spreadsheet's error",
  ],
  [
    'a date',
    () => withRow('<row r="3"><c r="A3" t="d"><v>2030-03-01</v></c><c r="B3"><v>1</v></c></row>'),
    'invalid',
    'into a date',
  ],
  [
    'a formula that was never calculated',
    () => withRow('<row r="3"><c r="A3"><v>1</v></c><c r="B3"><v>1</v></c><c r="C3"><f>1=1</f><v/></c></row>'),
    'invalid',
    'have not been calculated',
  ],
  ['half a file', async () => (await workbook(PLAIN)).subarray(0, 500), 'invalid', 'damaged'],
])(
  'a workbook with %s is refused',
  async (_, make, code, message) => {
    const { authority, utsa } = await openExample();
    const asCarol = authority.tenant('UTSA', { as: 'carol@UTSA' });
    await expect(asCarol.importTable(await make())).rejects.toMatchObject(refusal(code, message));
    expect((await utsa.users()).items).toEqual(['bob@UTSA', 'carol@UTSA']);
  },
  60_000,
);

test("one tenant's tables do not all go before another's", async () => {
  const { avis, utsa } = await openExample();
  const [order, text] = [[] as string[], 'user,role\neve,a;b'];
  await avis.importTable('user\ndave');
  await Promise.all([
    ...[1, 2, 3].map(() => avis.importTable(text, { split: ';' }).then(() => order.push('AVIS'))),
    utsa.importTable(text, { split: ';' }).then(() => order.push('UTSA')),
  ]);
  expect(order).toEqual(['AVIS', 'UTSA', 'AVIS', 'AVIS']);
}, 60_000);

test('at format 1 tables, the review and undo work, and labels wait for the upgrade', async () => {
  const store = folderOfFormat(1);
  const authority = await open({ store, onDemand: LITTLE_ROOM });
  const [utsa, text] = [authority.tenant('UTSA'), 'user,role,Name\nzoe,student,Zoe'];
  await expect(utsa.importTable(text, { columns: { label: 'Name' } })).rejects.toMatchObject(
    refusal('conflict', /^Row 2: .*upgrade/),
  );
  const before = await authority.exportPolicy();
  const { revision } = await utsa.importTable(text);
  expect([await utsa.exportReview(), await utsa.exportAudit()]).toEqual(Array(2).fill(expect.stringContaining('zoe')));
  const removal = await utsa.remove('zoe@UTSA');
  for (const each of [removal.revision, revision]) expect((await utsa.undo(each)).notUndone).toEqual([]);
  expect(await authority.exportPolicy()).toBe(before);
});

test('the admin API outlines, previews and imports, under the rules and quotas', async () => {
  const { carol, utsa, authority } = await serveExample({ quotas: { names: 300 } });
  const base64 = (await workbook(STAFF)).toString('base64');
  expect(await bodyOf(carol.post('/tenants/UTSA/import/outline', { base64 }))).toMatchObject({
    columns: { user: 'Email', role: 'Role' },
    doubtful: expect.arrayContaining([{ heading: 'Blocked', values: ['FALSE', 'TRUE'] }]),
    rows: 2,
  });
  const body = { base64, split: ';', where: { Blocked: 'false' } };
  expect(await bodyOf(carol.post('/tenants/UTSA/import', { ...body, dryRun: true }))).toMatchObject({
    access: [{ users: ['eve@utsa.edu@UTSA'], gains: ['library%UTSA'] }],
    notes: expect.arrayContaining([expect.stringContaining('left out 1 row')]),
  });
  await bodyOf(carol.post('/tenants/UTSA/import', body));
  expect(await authority.check('eve@utsa.edu@UTSA', 'library%UTSA')).toBe(true);
  expect((await utsa.audit({ limit: 1 })).items).toMatchObject([{ action: 'import', actor: 'carol@UTSA' }]);

  const post = (more: object) => carol.post('/tenants/UTSA/import', more);
  await expectProblem(post({ text: 'role,permission\nstudent,discount%AVIS' }), 409, 'no_trust', 'Row 2');
  await expectProblem(
    post({ text: `user\n${Array.from({ length: 400 }, (_, at) => `u${at}`).join('\n')}` }),
    413,
    'limit',
    '300 names',
  );
  await expectProblem(post({ text: 'p, a, AVIS, o, read', format: 'casbin' }), 403, 'forbidden', 'Line 1');
  await expectProblem(post({ base64: '!' }), 400, 'invalid', 'base64');
  await expectProblem(post({ text: 'user\na', where: [] }), 400, 'invalid', 'where');
}, 60_000);

test('a label is set only where there is none, and a condition stays', async () => {
  const { utsa } = await openExample();
  await utsa.updateUser('bob@UTSA', { label: 'Bob' });
  await utsa.grant('student#UTSA', { to: 'bob@UTSA', when: 'context.onCampus' });
  await utsa.importTable('user,role,Name\nbob,student,Robert\neve,student,Eve', { columns: { label: 'Name' } });
  expect([(await utsa.user('bob@UTSA')).label, (await utsa.user('eve@UTSA')).label]).toEqual(['Bob', 'Eve']);
  expect((await utsa.grants({ to: 'bob@UTSA' })).items).toMatchObject([{ when: 'context.onCampus' }]);
});
