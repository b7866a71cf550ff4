// The source is compiled without exactOptionalPropertyTypes, where an optional field also takes `undefined`. This
// says so in dist/'s declarations, so that they mean the same to an app that has the flag on.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './run.mjs';

/** Refused at run time when undefined, since leaving them out gives the operator's rights. */
const NEVER_UNDEFINED = ['as', 'onBehalfOf'];
const WIDE_PARTIAL = 'type WidePartial<T> = { [K in keyof T]?: T[K] | undefined };\n';

function isOptionalField(node) {
  const isField = ts.isPropertySignature(node) || ts.isPropertyDeclaration(node) || ts.isMappedTypeNode(node);
  return isField && node.type && node.questionToken && node.questionToken.kind !== ts.SyntaxKind.MinusToken;
}

/** Each is a place in the text, and what to insert there. */
function insertionsIn(file) {
  const insertions = [];
  function visit(node) {
    if (isOptionalField(node) && !NEVER_UNDEFINED.includes(node.name?.text)) {
      const needsBrackets = ts.isFunctionOrConstructorTypeNode(node.type) || ts.isConditionalTypeNode(node.type);
      if (needsBrackets) insertions.push([node.type.getStart(file), '(']);
      insertions.push([node.type.end, needsBrackets ? ') | undefined' : ' | undefined']);
    }
    if (ts.isIdentifier(node) && node.text === 'Partial') insertions.push([node.getStart(file), 'Wide']);
    ts.forEachChild(node, visit);
  }
  visit(file);
  return insertions;
}

for (const name of readdirSync(join(root, 'dist'), { recursive: true }).filter((each) => each.endsWith('.d.ts'))) {
  const path = join(root, 'dist', name);
  let text = readFileSync(path, 'utf8');
  const insertions = insertionsIn(ts.createSourceFile(path, text, ts.ScriptTarget.Latest));
  for (const [at, inserted] of insertions.sort(([a], [b]) => a - b).reverse()) {
    text = text.slice(0, at) + inserted + text.slice(at);
  }
  writeFileSync(path, text.includes('WidePartial') ? text + WIDE_PARTIAL : text);
}
