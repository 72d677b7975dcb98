const assert = require('node:assert/strict');
const { valueInYaml, withYamlValue } = require('../../../src/remedy/managers/yamlText');

/** Each has the file before and after `overrides > a` is set to ^2.0.0. */
const CASES = {
  'an empty file': ['', 'overrides:\n  a: ^2.0.0\n'],
  'only comments': ['# ours\n', '# ours\noverrides:\n  a: ^2.0.0\n'],
  'only a document mark': ['---\n', '---\noverrides:\n  a: ^2.0.0\n'],
  'no such section': ['packages:\n- x/*\n', 'packages:\n- x/*\noverrides:\n  a: ^2.0.0\n'],
  'no last line end': ['x: 1\ny: 2 # why', 'x: 1\ny: 2 # why\noverrides:\n  a: ^2.0.0\n'],
  'an end mark': ['x: 1\n...\n', 'x: 1\noverrides:\n  a: ^2.0.0\n...\n'],
  'an empty flow map': ['overrides: {} # none\n', 'overrides: { a: ^2.0.0 } # none\n'],
  'a flow map': ['overrides: { b: 1 }\n', 'overrides: { b: 1, a: ^2.0.0 }\n'],
  'a flow map with the key': ['overrides: {a: 1, b: 1}\n', 'overrides: {a: ^2.0.0, b: 1}\n'],
  'a long flow map': ['overrides: {\n  b: 1, # why\n }\n', 'overrides: {\n  b: 1, a: ^2.0.0, # why\n }\n'],
  JSON: ['{"x": "1"}\n', '{"x": "1", overrides: { a: ^2.0.0 }}\n'],
  'an empty section': ['overrides: # none\nx: 1\n', 'overrides: # none\n  a: ^2.0.0\nx: 1\n'],
  'a null section': ['overrides: ~\n', 'overrides: { a: ^2.0.0 }\n'],
  'an empty value': ['overrides:\n  a: # why\n  b: 1\n', 'overrides:\n  a: ^2.0.0 # why\n  b: 1\n'],
  quotes: [`overrides:\n  "a":   '1'  # why\n`, `overrides:\n  "a":   '^2.0.0'  # why\n`],
  'a value on the next line': [
    'overrides:\n    b:\n      1\n\nx: 1\n',
    'overrides:\n    b:\n      1\n    a: ^2.0.0\n\nx: 1\n',
  ],
  'a folded value': ['overrides:\n  a: >-\n    1\n  b: 1\n', 'overrides:\n  a: ^2.0.0\n  b: 1\n'],
  'an anchor on the value': ['overrides:\n  a: &v 1\n  b: *v\n', 'overrides:\n  a: &v ^2.0.0\n  b: *v\n'],
  'an alias as the value': ['x: &v 1\noverrides:\n  a: *v\n', 'x: &v 1\noverrides:\n  a: ^2.0.0\n'],
  'an anchor on the section': ['overrides: &o\n  b: 1\n', 'overrides: &o\n  b: 1\n  a: ^2.0.0\n'],
  'a shared section with the key': ['x: &o\n  a: 1\noverrides: *o\n', 'x: &o\n  a: ^2.0.0\noverrides: *o\n'],
  'a shared section': ['x: &o\n  b: 1\noverrides: *o\n', 'x: &o\n  b: 1\noverrides: { b: "1", a: ^2.0.0 }\n'],
  'a merge': ['x: &o\n  a: 1\noverrides:\n  <<: *o\n', 'x: &o\n  a: 1\noverrides:\n  <<: *o\n  a: ^2.0.0\n'],
};

describe('a YAML file', () => {
  const set = (text) => withYamlValue(text, ['overrides', 'a'], '^2.0.0');
  const fromWindows = (text) => `\uFEFF${text.replaceAll('\n', '\r\n')}`;

  for (const [name, [before, after]] of Object.entries(CASES)) {
    it(`with ${name} changes in nothing but the value`, () => {
      assert.equal(set(before), after);
      if (before) assert.equal(set(fromWindows(before)), fromWindows(after));
    });
  }

  it('gives a value as text, through aliases and merges', () => {
    const text = fromWindows('x: &o { a: &v 1.10 }\ncatalog:\n  <<: *o\n  "@a/b": *v\n');
    assert.equal(valueInYaml(text, ['catalog', 'a']), '1.10');
    assert.equal(valueInYaml(text, ['catalog', '@a/b']), '1.10');
  });

  it('gets quotes where a key or a value needs them', () =>
    assert.equal(withYamlValue('', ['overrides', '@a/b>c'], '>=1'), `overrides:\n  '@a/b>c': '>=1'\n`));

  it('is left alone if it is broken, or has a list where a map belongs', () => {
    assert.throws(() => set('overrides: {\n'), /not valid YAML/);
    assert.throws(() => set('overrides:\n  - a\n'), /not a map/);
  });
});
