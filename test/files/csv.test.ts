import iconv from 'iconv-lite';
import { readTable } from '../../src/files/tables/read';
import { refusal } from '../support/example';

const CLEAN = 'user,role\nbob@utsa.edu,student\nJosé,007\n"Lee, Ann",no\n';
const PAIRS = ['student#T > bob@utsa.edu@T', '007#T > José@T', 'no#T > Lee, Ann@T'];

function read(content: string | Buffer, encoding?: string) {
  const { pairs, notes } = readTable(Buffer.from(content), { tenant: 'T', encoding });
  return { pairs: pairs.map(({ what, to }) => `${what} > ${to}`), notes: notes.join('\n') };
}

test.each<[string, string | Buffer, string?]>([
  ['the clean file', CLEAN],
  ['a byte-order mark', `\ufeff${CLEAN}`],
  ['UTF-16', iconv.encode(CLEAN.replaceAll('\n', '\r\n'), 'utf-16le', { addBOM: true })],
  ['UTF-16 with no mark', iconv.encode(CLEAN, 'utf-16be')],
  ['UTF-32', iconv.encode(CLEAN, 'utf-32le', { addBOM: true })],
  ['Windows-1252', iconv.encode(CLEAN, 'windows-1252'), 'read as Windows-1252, so that line 3 has "José"'],
  ['carriage returns', CLEAN.replaceAll('\n', '\r')],
  ['semicolons', 'user;role\nbob@utsa.edu;student\nJosé;007\nLee, Ann;no'],
  ['tabs', 'user\trole\nbob@utsa.edu\tstudent\nJosé\t007\nLee, Ann\tno'],
  ['a sep= line', 'sep=~\nuser~role\nbob@utsa.edu~student\nJosé~007\nLee, Ann~no'],
  ['other order, case and spacing', ' ROLE , "User"\nstudent, bob@utsa.edu\u00a0\n007 ,José\nno, "Lee, Ann" '],
  ['a title', `Who has "what, as of May\n,\nExported,2030-05-01\n\n${CLEAN}`, 'row 3, "Exported 2030-05-01"'],
  ['empty rows and columns', ',user,role,\n\n,bob@utsa.edu,student,\n,,,\n  \n,José,007\n,"Lee, Ann",no,,\n\n'],
  [
    'an extra column',
    'user,notes,role\nbob@utsa.edu,"a\nb",student\nJosé,,007\n"Lee, Ann",5" disk,no',
    'not read: "notes"',
  ],
  ['a repeated header', CLEAN.replace('José', '\ufeffUser,Role\nJosé'), 'the first being row 3'],
  ['text that a spreadsheet must keep', CLEAN.replace('007', '="007"')],
])('%s', (...[, content, note]) => {
  expect(read(content)).toEqual({ pairs: PAIRS, notes: note ? expect.stringContaining(note) : '' });
});

test('whose a name is', () => {
  expect(read('role,permission\nr,p\nr#B,1e3%C').pairs).toEqual(['p%T > r#T', '1e3%C > r#B']);
  expect(read('user,permission,tenant\nbob@B,p,\nbob,p,B').pairs).toEqual(['p%T > bob@B@T', 'p%T > bob@B']);
  expect(read('user,role\nbob@T,r')).toEqual({
    pairs: ['r#T > bob@T@T'],
    notes: expect.stringContaining('row 2 names bob@T@T'),
  });
});

test.each([
  ['Дмитрий', 'windows-1251'],
  ['山田', 'shift_jis'],
  ['Małgorzata', 'windows-1250'],
  ['René', 'macintosh'],
  ['René', 'cp850'],
])('%s in %s is read only when the encoding is named', (name, encoding) => {
  const bytes = iconv.encode(`user,role\n${name},r\n`, encoding);
  expect(() => read(bytes)).toThrow(expect.objectContaining(refusal('invalid', /^Line 2: .*--encoding/)));
  expect(read(bytes, encoding)).toEqual({ pairs: [`r#T > ${name}@T`], notes: '' });
});

test('names that only look alike are pointed out', () => {
  expect(read('user,role\na,café\nb,cafe\u0301').notes).toMatch(/in row 2 and .* in row 3 look alike/);
  expect(read('user,role\na,staff\nb,staff.').notes).toMatch(/look alike/);
  expect(read('user,role\na,ｓｔａｆｆ').notes).toMatch(/row 2 has wide letters/);
  expect(read('user,role\na,staff\nA,Staff').notes).toBe('');
});

test.each<[string | Buffer, string]>([
  ['', 'The file is empty'],
  ['bob,student', 'Row 1: No header was found'],
  ['ann,staff\nuser,role\nzoe,staff', 'Row 1: This looks like data above the header in row 2'],
  ['user,role,Role\na,b,c', 'Row 1: There are two role columns'],
  ['user,role,permission\na,b,c', 'Row 1: With user, role and permission'],
  ['user,role,Expires\na,b,2020', 'Row 1: The column "Expires" may say who has access'],
  ['user,role,role 2\na,b,c', 'Row 1: The column "role 2"'],
  ['user,role\n\nLee, Ann,staff', 'Row 3: "staff" is under no heading'],
  ['user,role,note\na,b,"x\ny"\nc,,', 'Row 3: The role is missing'],
  ['user,role,note\nLee, Ann,staff,', 'Row 2: The row has more cells than the header'],
  ['user,role\n"a"b,c', 'Row 2: Text follows a closing quote'],
  ['user,role\n“a”,c', 'stray quotes'],
  ['user,role\na;b', 'Row 2: The row holds only "a;b"'],
  ['user,role\na,b\n"c,d\ne,f', 'Row 3: A quote is never closed'],
  ['user,role\na,b\nrole,permission\nb,c', 'Row 3: Another table starts here'],
  ['user,role\na,b\nTotal,1', 'Row 3: The last row looks like a total'],
  ['user,role\na,p%T', 'Row 2: "p%T#T" is not a role name'],
  ['role,permission,tenant\nr,p,B', "Row 2: A tenant column gives the user's tenant"],
  ['user,role\n1.23E+11,r', 'Row 2: The user "1.23E+11" looks like a long number'],
  ['user,role\na,1-Mar', 'turned into a date'],
  ['user,role\n#N/A,r', "a spreadsheet's error"],
  ['user,role\nJosÃ©,r', 'the wrong encoding'],
  ['user,role\nbob\u200b,r', 'an invisible character'],
  [Buffer.from('504b030414', 'hex'), 'This is a workbook'],
  [Buffer.concat([Buffer.from('user,role\nJosé,a\n'), Buffer.from('René,b', 'latin1')]), 'Line 2: This is not UTF-8'],
])('refusal %#', (content, message) => {
  expect(() => read(content)).toThrow(expect.objectContaining(refusal('invalid', message)));
});
