const { siteAt } = require('../../../src/syntax/sites');
const { TextFile } = require('../../../src/syntax/textFile');
const { passingAt } = require('../../../src/syntax/passing');
const { table } = require('../../support/table');

// `^` marks the frame's position.
table(
  'the squiggle',
  (marked) => {
    const before = marked.slice(0, marked.indexOf('^')).split('\n');
    const file = new TextFile('/a.tsx', marked.replace('^', ''));
    const { line, column, endColumn } = siteAt(file, {
      line: before.length,
      column: before.at(-1).length + 1,
    });
    return file.lines[line - 1].slice(column - 1, endColumn - 1);
  },
  [
    ['const a = 1 + util.^_extend(b, c).d;', 'util._extend(b, c)'],
    ['f(^new Buffer(1), <a />);', 'new Buffer(1)'],
    ['log(request.^routerPath.trim());', 'request.routerPath'],
    ['app\n  .use(a)\n  .^del("/", b)\n  .listen();', 'del("/", b)'],
    ['emitter.^on("x", () => {\n  work();\n});', 'emitter.on("x", () => {'],
    ['(0, a.b)^(1 as number);', '(0, a.b)(1 as number)'],
    ['^import a from "a";', 'import a from "a";'],
    ['<script>old.^call(1) ???', 'call'],
  ],
);

table(
  'passing a call on',
  (marked) =>
    passingAt(new TextFile('/a.js', marked.replace('^', '')), { line: 1, column: marked.indexOf('^') + 1 }),
  [
    ['const wrap = (original) => function () { return original.^apply(this, arguments); };', 'call'],
    ['const each = (list, visit) => ^visit(list[0]);', 'call'],
    ['function f(target, args) { return Reflect.^apply(target, null, args); }', 'call'],
    ['class A { run(...args) { return this.^hook(...args); } }', 'call'],
    ['function emit(a) { const all = this.listeners; all[0].fn.^call(this, a); }', 'call'],
    ['var fs$read = fs.read; fs.read = function (a) { return ^fs$read(a); };', 'patch'],
    ['var parse = url.parse; exports.of = (a) => ^parse(a);', undefined],
    [
      'const util = require("util"); function f() { return util._extend.^apply(null, arguments); }',
      undefined,
    ],
    ['function module() { const util = require("util"); util._extend.^apply(null, []); }', undefined],
    ['function listen(emitter, name) { emitter.^on(name, f); }', undefined],
    ['(function (Buffer) { ^Buffer(1); })', undefined],
    ['const later = (fn) => ^new Promise((resolve) => fn(resolve));', 'call'],
    ['function invoke(func, args) { (this.func || func).^apply(this, args); }', 'call'],
    ['const make = (Kind) => ^new Kind();', undefined],
  ],
);
