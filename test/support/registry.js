// A real npm registry on loopback, for small packages that the tests publish.
const { createHash } = require('node:crypto');
const http = require('node:http');
const tar = require('tar');
const { temporaryFolder } = require('./files');

/**
 * A release is the text of its index.js, or fields of its package.json with its other files in `files`.
 * The registry's list leaves out the fields in `unlisted`.
 */
function publish(name, version, release) {
  const {
    index = '',
    files,
    deprecated,
    publishedAt = '2020-02-03T00:00:00.000Z',
    unlisted = [],
    ...fields
  } = typeof release === 'string' ? { index: release } : release;
  const manifest = { name, version, ...fields };
  const contents = Object.entries({ 'package.json': manifest, 'index.js': index, ...files });
  const cwd = temporaryFolder(Object.fromEntries(contents.map(([file, text]) => [`package/${file}`, text])));
  const archive = tar
    .create({ cwd, gzip: true, sync: true, portable: true, mtime: new Date(publishedAt) }, ['package'])
    .read();
  const dist = {
    shasum: createHash('sha1').update(archive).digest('hex'),
    integrity: `sha512-${createHash('sha512').update(archive).digest('base64')}`,
  };
  const listed = Object.entries({ ...manifest, deprecated }).filter(([field]) => !unlisted.includes(field));
  return { manifest: Object.fromEntries(listed), archive, dist, publishedAt };
}

/**
 * Serves `{ name: { version: release } }`. Releases for which `isOut` says no are not published yet.
 * `downloads` lists the archives that were fetched, and `intercept` can answer a request instead.
 * It also answers below paths such as `at-shop/`, and redirects from `at-moved/` to `movedTo`.
 * `credentials` lists each path with what was sent to it.
 */
async function startRegistry(packages, { token, archivesAt, movedTo } = {}) {
  const published = new Map();
  const releaseOf = (name, version) => {
    const key = `${name}@${version}`;
    if (!published.has(key)) published.set(key, publish(name, version, packages[name][version]));
    return published.get(key);
  };
  const registry = { requests: [], downloads: [], credentials: [], isOut: () => true, intercept: undefined };

  function listOf(name) {
    const versions = Object.keys(packages[name]).filter((version) => registry.isOut(name, version));
    const entryOf = (version) => {
      const { manifest, dist } = releaseOf(name, version);
      const tarball = `${archivesAt?.() ?? registry.url}${name}/-/${name.split('/').at(-1)}-${version}.tgz`;
      return [version, { ...manifest, dist: { ...dist, tarball } }];
    };
    return JSON.stringify({
      name,
      'dist-tags': { latest: versions.findLast((version) => !version.includes('-')) ?? versions.at(-1) },
      versions: Object.fromEntries(versions.map(entryOf)),
      time: Object.fromEntries(versions.map((version) => [version, releaseOf(name, version).publishedAt])),
    });
  }

  const server = http.createServer((request, response) => {
    const [, name, version] = /^\/(?:at-\w+\/)*(.*?)(?:\/-\/.*?-(\d+\.\d+\.\d+.*)\.tgz)?$/.exec(
      decodeURIComponent(request.url),
    );
    const refuse = (status) => response.writeHead(status).end('{}');
    registry.requests.push(name);
    registry.credentials.push([decodeURIComponent(request.url), request.headers.authorization]);
    if (registry.intercept) return registry.intercept(response);
    const [, moved] = request.url.split('/at-moved/');
    if (moved) return response.writeHead(302, { location: movedTo + moved }).end();
    if (token && request.headers.authorization !== `Bearer ${token}`) return refuse(401);
    if (!Object.hasOwn(packages, name)) return refuse(404);
    if (!version)
      return response
        .writeHead(200, { 'content-type': 'application/json', 'cache-control': 'no-cache' })
        .end(listOf(name));
    registry.downloads.push(`${name}@${version}`);
    response.end(releaseOf(name, version).archive);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  registry.url = `http://127.0.0.1:${server.address().port}/`;
  registry.close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  /** Runs an install at a time when each package had only its first release. */
  registry.longAgo = async (install) => {
    registry.isOut = (name, version) => version === Object.keys(packages[name])[0];
    await install();
    registry.isOut = () => true;
  };
  return registry;
}

module.exports = { startRegistry };
