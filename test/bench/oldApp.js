// The README's old app. Installed as of its day, it raises eight warnings on Node 20 with pending deprecations.
const ZIP =
  'UEsDBBQAAAAAAAAAIQC9PIrGBAAAAAQAAAABAAAAYXBlYXJQSwECFAMUAAAAAAAAACEAvTyKxgQAAAAEAAAAAQAAAAAAAAAAAAAAgAEAAAAAYVBLBQYAAAAAAQABAC8AAAAjAAAAAAA=';

const OLD_APP_DAY = '2020-04-01';

const OLD_APP = {
  'package.json': {
    scripts: { test: 'node test.js' },
    dependencies: {
      'extract-zip': '^2.0.0',
      'https-proxy-agent': '^5.0.0',
      'markdown-it': '^10.0.0',
      shelljs: '^0.8.3',
      'tough-cookie': '^3.0.1',
    },
  },
  'stock.zip': Buffer.from(ZIP, 'base64'),
  'test.js': `
    const assert = require('node:assert');
    const Agent = require('https-proxy-agent');
    const { CookieJar } = require('tough-cookie');

    assert.ok(require('shelljs').test('-f', 'stock.zip'));
    assert.equal(require('markdown-it')().render('# Pears'), '<h1>Pears</h1>\\n');
    assert.equal(new Buffer('pear').length, 4);
    assert.ok(new Agent('http://127.0.0.1:3128'));
    assert.ok(new CookieJar().setCookieSync('a=b', 'http://shop.test/'));
    require('extract-zip')('stock.zip', { dir: __dirname + '/stock' });
    `,
};

module.exports = { OLD_APP, OLD_APP_DAY };
