// The library is an ES module, which an app's Jest cannot require. So the build replaces this file with a bundle.
export { type ASTNode, Environment, ParseError } from '@marcbachmann/cel-js';
