import { isAlias, isMap, isScalar, LineCounter, parseAllDocuments, type ParsedNode, type YAMLError } from 'yaml';
import { CttmError, quote } from '../../base/errors';
import { invalidAt, LocatedError } from '../../base/source-positions';
import { FILE_LIMITS } from '../limits';
import type { Token } from './tree';

const PLAIN_TAG = /^tag:yaml\.org,2002:(str|seq|map|int|float|bool|timestamp)$/;

const HINTS: Partial<Record<YAMLError['code'], string>> = {
  BAD_SCALAR_START: ' Put the name in quotes.',
  BLOCK_AS_IMPLICIT_KEY: ' Check the indentation, and put a name that holds ": " in quotes.',
  MULTILINE_IMPLICIT_KEY: ' Is a colon missing, or the space after it?',
  TAB_AS_INDENT: ' Indent with spaces.',
};

const LINE_HINTS: [RegExp, string][] = [
  [/\u00a0/, ' The line has a no-break space; type a plain one.'],
  [/^```/, ' Remove the lines with ```.'],
];

function contentsOf(text: string, lineCounter: LineCounter): ParsedNode | undefined {
  // The parser's own check for equal keys takes quadratic time; the tree makes that check.
  const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, merge: false, lineCounter };
  const documents = parseAllDocuments(text, options);
  const error = 'empty' in documents ? documents.errors[0] : documents.flatMap(({ errors }) => errors[0] ?? [])[0];
  if (error) {
    const { line } = lineCounter.linePos(error.pos[0]);
    const written = text.slice(lineCounter.lineStarts[line - 1], lineCounter.lineStarts[line]);
    const hint = LINE_HINTS.find(([sign]) => sign.test(written))?.[1] ?? HINTS[error.code] ?? '';
    throw invalidAt({ line }, `This is not valid YAML: ${error.message.slice(0, 200)}.${hint}`);
  }
  const [first, second] = documents
    .flatMap(({ contents }) => contents ?? [])
    .filter((contents) => !isScalar(contents) || contents.source !== '');
  if (!second) return first;
  throw invalidAt(lineCounter.linePos(second.range[0]), 'A second document starts here. Give each a file of its own.');
}

/** Parses in one go, so it is for small files and for a thread of its own. */
export function yamlTokens(text: string): Token[] {
  const lineCounter = new LineCounter();
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const tokens: Token[] = [];
  const anchors = new Map<string, [from: number, to: number]>();
  let aliased = 0;

  function repeat(anchor: string, line: number): void {
    const span = anchors.get(anchor);
    if (!span)
      throw invalidAt({ line }, `No whole value above has the anchor ${quote(anchor)}. Quote a name with "*".`);
    if ((aliased += span[1] - span[0]) > FILE_LIMITS.aliasedValues) {
      const message = `Aliases may stand for at most ${FILE_LIMITS.aliasedValues} values in all. Write the rest out.`;
      throw new LocatedError(new CttmError('limit', message), { line });
    }
    for (let at = span[0]; at < span[1]; at++) tokens.push(tokens[at] as Token);
  }

  function add(node: ParsedNode | null, outerLine: number): void {
    if (!node) return void tokens.push([outerLine, 'null']);
    const [line, from] = [lineAt(node.range[0]), tokens.length];
    if (isAlias(node)) return repeat(node.source, line);
    if (node.tag && !PLAIN_TAG.test(node.tag)) {
      throw invalidAt({ line }, `The tag ${quote(node.tag)} means nothing here. Quote a name that starts with "!".`);
    }
    if (node.anchor) anchors.delete(node.anchor);
    if (isScalar(node)) {
      const isPlain = node.type === 'PLAIN';
      if (isPlain && node.source !== '' && lineAt(node.range[1] - 1) !== line) {
        throw invalidAt({ line }, `${quote(node.source)} runs on into the next line. Is a "-", "," or ":" missing?`);
      }
      tokens.push(
        isPlain && /^~?$/.test(node.source)
          ? [line, 'null']
          : [line, isPlain && !node.tag?.endsWith(':str') ? 'bare' : 'text', node.source],
      );
    } else {
      tokens.push([line, isMap(node) ? 'map' : 'list']);
      if (!isMap(node)) for (const item of node.items) add(item, line);
      for (const { key, value } of isMap(node) ? node.items : []) {
        add(key, line);
        add(value, lineAt((key ?? node).range[0]));
      }
      tokens.push([line, 'end']);
    }
    if (node.anchor) anchors.set(node.anchor, [from, tokens.length]);
  }

  try {
    const contents = contentsOf(text, lineCounter);
    if (contents) add(contents, 1);
  } catch (error) {
    throw error instanceof RangeError ? new CttmError('invalid', 'The file is nested too deeply to be read.') : error;
  }
  return tokens;
}
