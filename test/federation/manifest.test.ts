import { satisfies } from 'semver';
import { dependencies, engines } from '../../package.json';

test('engines admits only a Node.js that can require the ES modules of OpenID Connect', () => {
  const versions = ['20.18.3', '20.19.0', '21.7.3', '22.0.0', '22.11.0', '22.12.0', '23.0.0', '24.0.0'];
  const admitted = versions.filter((version) => satisfies(version, engines.node));
  expect(admitted).toEqual(['20.19.0', '22.12.0', '23.0.0', '24.0.0']);
});

// A later passport-saml may ask for a later node-saml, and so bring a second copy.
test.each(['@node-saml/node-saml', '@node-saml/passport-saml'] as const)('%s is held to one minor version', (name) =>
  expect(dependencies[name]).toMatch(/^~\d+\.\d+\./),
);
