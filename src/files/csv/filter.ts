import { CttmError, quote } from '../../base/errors';
import { someOf } from '../../base/values';
import { columnOf, type Columns, indexOfHeading, plain, synonymOf } from './columns';
import { how, type Reading } from './options';

/** To leave out such a column could give more access than the table means, or less. */
const MEANINGFUL =
  /expir|until|valid|(^|[^a-z])(end|start|from)([^a-z]|$)|status|state|activ|enabl|disabl|suspend|revok|remov|delet|effect|allow|deny|denied|action|access|scope|resource|tenant|^(role|permission)s?[\W_]*\d*$|^group[\W_]*\d+$/i;

// These count only in a row that says so.
const BARRING =
  /\b(block|(un)?lock(ed|out)?\b|ban(ned)?\b|terminat|left\b|leav(e|er|ing)\b|archiv|pending|dormant|depart(ed|ure)|offboard|deprovision|frozen|former|retired|exclu|gesperrt|exit|last day|account control)/;
const ADMITTING = /\b(approved|accepted|confirmed|current|employed|eligible|granted|aktiv|actif|can sign in)$/;
const NO = /^(false|f|no|n|0|off|none|never|falsch|nein|faux|non|falso)$/;

/** A word of assent, or the day on which it was given. */
const YES = /^(true|t|yes|y|1|on|x|ok|wahr|ja|vrai|oui|verdadero|s[ií]|[✓✔])$|^\d{1,4}([-./])\w+\2\d\d/;

const wordsOf = (heading: string): string => plain(heading.replace(/([a-z])([A-Z])/g, '$1 $2').replace(/[_?]/g, ' '));

export const mayBearOnAccess = (heading: string): boolean =>
  MEANINGFUL.test(heading) || BARRING.test(wordsOf(heading)) || ADMITTING.test(wordsOf(heading));

/** Says which rows count, by the columns that hold no names. */
export class RowFilter {
  readonly unread: string[] = [];
  /** Those of them that the user has said nothing of. */
  readonly unheeded: string[] = [];
  private readonly tests: { index: number; values: string[] }[];
  private readonly flags: { index: number; bars(value: string): boolean }[] = [];
  private readonly leftOutFor = new Set<string>();
  private leftOut = 0;

  constructor(
    private readonly headings: string[],
    columns: Columns,
    private readonly reading: Reading,
  ) {
    this.tests = Object.entries(reading.where ?? {}).map(([heading, values]) => ({
      index: indexOfHeading(headings, heading),
      values: [values].flat().map(plain),
    }));
    const read = [...Object.values(columns), ...this.tests.map(({ index }) => index)];
    const ignored = (reading.ignore ?? []).map(plain);
    for (const [index, heading] of headings.entries()) {
      if (heading === '' || read.includes(index)) continue;
      this.unread.push(heading);
      // The user has passed it over for another column.
      const isPassedOver = (columnOf(heading) ?? synonymOf(heading) ?? '') in (reading.columns ?? {});
      if (!isPassedOver && !ignored.includes(plain(heading))) this.watch(heading, index);
    }
  }

  takes(cells: string[]): boolean {
    const failed = this.tests.find(({ index, values }) => !values.includes(plain(cells[index] ?? '')));
    if (failed) {
      this.leftOut++;
      if (this.leftOutFor.size < 100)
        this.leftOutFor.add(quote(`${this.headings[failed.index]}=${cells[failed.index] ?? ''}`));
      return false;
    }
    const flag = this.flags.find(({ index, bars }) => bars(plain(cells[index] ?? '')));
    if (!flag) return true;
    const [heading, value] = [this.headings[flag.index], cells[flag.index]].map(quote);
    throw this.refusal(`The column ${heading} has ${value}, so this row may not be meant to have access.`);
  }

  get notes(): string[] {
    const rows = this.leftOut === 1 ? '1 row' : `${this.leftOut} rows`;
    return this.leftOut > 0 ? [`The filter left out ${rows}, with ${someOf([...this.leftOutFor])}.`] : [];
  }

  private watch(heading: string, index: number): void {
    this.unheeded.push(heading);
    if (MEANINGFUL.test(heading))
      throw this.refusal(`The column ${quote(heading)} may say who has access, and is not read.`);
    if (BARRING.test(wordsOf(heading))) this.flags.push({ index, bars: (value) => value !== '' && !NO.test(value) });
    else if (ADMITTING.test(wordsOf(heading))) {
      this.flags.push({ index, bars: (value) => !YES.test(value) && value !== ADMITTING.exec(wordsOf(heading))?.[1] });
    }
  }

  private refusal(fault: string): CttmError {
    const [where, ignore] = [how('where', this.reading), how('ignore', this.reading)];
    return new CttmError('invalid', `${fault} Keep only the rows to be granted ${where}, or take them all ${ignore}.`);
  }
}
