/** `node`, `user` or the name of a package. */
const framesOf = (text) =>
  text.split(' ').map((name, line) => ({
    file: name,
    line,
    ...(['node', 'user'].includes(name)
      ? { kind: name }
      : { kind: 'package', package: { name, folder: name } }),
  }));

module.exports = { framesOf };
