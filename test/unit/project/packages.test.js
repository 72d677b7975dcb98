const { repositoryPage } = require('../../../src/project/packages');
const { table } = require('../../support/table');

table('repositoryPage', repositoryPage, [
  ['owner/name', 'https://github.com/owner/name'],
  ['git+https://example.com/a/b.git', 'https://example.com/a/b'],
  ['git@example.com:a/b.git', 'https://example.com/a/b'],
  ['nonsense', undefined],
]);
