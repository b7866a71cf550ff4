import { quote } from '../../base/errors';
import { invalidAt } from '../../base/source-positions';
import type { Token } from './tree';

// JSON.parse cannot pause, tells no line, keeps the last of two equal keys, and turns 1e3 into 1000.

const WORD = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.])|(?:true|false|null)(?!\w)/y;

/**
 * JSON.parse would intern so short a text, and V8's table of millions of those stalls the process when it grows.
 * A longer one is not sliced, since V8 would then keep the whole file for it.
 */
const SHORT_PLAIN_TEXT = /"[ !#-[\]-\uffff]{0,12}"/y;

class Scanner {
  line = 1;
  private at = 0;

  constructor(private readonly text: string) {}

  /** The next character that is not a space; empty at the end. */
  peek(): string {
    for (; ; this.at++) {
      const character = this.text.charAt(this.at);
      if (character === '\n') this.line++;
      else if (character !== ' ' && character !== '\t' && character !== '\r') return character;
    }
  }

  takes(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  refuse(expected: string): never {
    const next = this.peek();
    const found = next ? quote(this.text.slice(this.at, this.at + 30).split('\n')[0]) : 'the end of the file';
    const hint = next === '/' || next === '#' ? ' JSON has no comments; YAML does.' : '';
    throw invalidAt({ line: this.line }, `This is not valid JSON: expected ${expected}, and found ${found}.${hint}`);
  }

  scalar(): Token {
    if (this.peek() === '"') return [this.line, 'text', this.string()];
    WORD.lastIndex = this.at;
    const word = WORD.exec(this.text)?.[0] ?? this.refuse('a value, such as a name in double quotes');
    this.at += word.length;
    return word === 'null' ? [this.line, 'null'] : [this.line, 'bare', word];
  }

  private string(): string {
    const { text, at } = this;
    SHORT_PLAIN_TEXT.lastIndex = at;
    if (SHORT_PLAIN_TEXT.test(text)) {
      this.at = SHORT_PLAIN_TEXT.lastIndex;
      return text.slice(at + 1, this.at - 1);
    }
    let end = at + 1;
    while (end < text.length && text[end] !== '"' && text[end] !== '\n') end += text[end] === '\\' ? 2 : 1;
    this.at = end + 1;
    try {
      return JSON.parse(text.slice(at, end + 1)) as string;
    } catch {
      const fault = text[end] === '"' ? 'holds a control character or a lone backslash' : 'has no closing quote';
      throw invalidAt({ line: this.line }, `This is not valid JSON: a text ${fault}.`);
    }
  }
}

function* valueIn(scanner: Scanner): Iterable<Token> {
  const isMap = scanner.takes('{');
  if (!isMap && !scanner.takes('[')) return yield scanner.scalar();
  yield [scanner.line, isMap ? 'map' : 'list'];
  const closer = isMap ? '}' : ']';
  for (let isFirst = true; !scanner.takes(closer); isFirst = false) {
    if (!isFirst && !scanner.takes(',')) scanner.refuse(`"," or "${closer}"`);
    if (scanner.peek() === closer) scanner.refuse('another item after the comma');
    if (isMap) {
      yield scanner.peek() === '"' ? scanner.scalar() : scanner.refuse('a key in double quotes');
      if (!scanner.takes(':')) scanner.refuse('":"');
    }
    yield* valueIn(scanner);
  }
  yield [scanner.line, 'end'];
}

export function* jsonTokens(text: string): Iterable<Token> {
  const scanner = new Scanner(text);
  if (scanner.peek() === '') return;
  yield* valueIn(scanner);
  if (scanner.peek() !== '') scanner.refuse('the end of the file');
}
