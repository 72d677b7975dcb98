// `npm run removals`: writes src/protocol/removalTable.json by comparing real Nodes, and joining the catalogue.
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const catalogue = require('../../src/guidance/deprecations.json');
const { EVERY_MAJOR, nodeBinary } = require('../../test/host/tools');
const { CANDIDATES, CODES, LEFT_OUT } = require('./candidates');
const { presentOn } = require('./probe');

const keyOf = ({ kind, id }) => `${kind === 'function' ? 'value' : kind} ${id}`;
const newest = EVERY_MAJOR.at(-1);

function inventoryOf(major) {
  const args = ['--no-warnings', path.join(__dirname, 'inventory.js')];
  return JSON.parse(execFileSync(nodeBinary(major), args, { env: {}, maxBuffer: Infinity }));
}

/** What some Node lists, and the newest does not. The newest is asked about bindings, as it cannot list them. */
function suspects() {
  const inventories = new Map(EVERY_MAJOR.map((major) => [major, inventoryOf(major)]));
  const kept = new Set(
    inventories
      .get(newest)
      .filter(({ kind }) => kind !== 'binding')
      .map(keyOf),
  );
  const rows = new Map();
  for (const row of [...inventories.values()].flat()) {
    const earlier = rows.get(keyOf(row));
    const isOfInterest = !kept.has(keyOf(row)) && !LEFT_OUT.some((pattern) => pattern.test(row.id));
    if (isOfInterest) rows.set(keyOf(row), { ...row, ...earlier });
  }
  // The members of a class go with it.
  const isMemberOfRemoved = ({ id }, removed) =>
    removed.some((other) => id.startsWith(`${other.id}.`) && other.kind !== 'binding');
  const all = [...rows.values()];
  const present = presentOn(newest, all);
  const removed = all.filter((row) => !present.includes(row));
  return removed.filter(
    (row) => !isMemberOfRemoved(row, removed) && !CANDIDATES.some(({ id }) => id === row.id),
  );
}

function codeOf({ id }) {
  const isSubject = (name) => `.${id}`.toLowerCase().endsWith(`.${name.replace(/\(\)$/, '').toLowerCase()}`);
  const entry = catalogue.find(({ subject, removed }) => removed && subject.split(', ').some(isSubject));
  return CODES.find(([pattern]) => pattern.test(id))?.[1] ?? entry?.code;
}

function removals() {
  const rows = [...suspects(), ...CANDIDATES];
  const lastWith = new Map(EVERY_MAJOR.flatMap((major) => presentOn(major, rows).map((row) => [row, major])));
  for (const row of CANDIDATES) {
    if (!lastWith.has(row)) throw new Error(`The program for ${row.id} works on no Node.`);
    if (lastWith.get(row) === newest) console.log(`Node ${newest} still has ${row.id}.`);
  }
  const measured = rows
    .filter((row) => lastWith.get(row) < newest)
    .map((row) => ({ code: codeOf(row), ...row, program: undefined, removedIn: lastWith.get(row) + 1 }));
  return [...measured, ...unmeasured([...measured, ...CANDIDATES])].sort(
    (a, b) => a.removedIn - b.removedIn || (a.id < b.id ? -1 : 1),
  );
}

/** The catalogue's word holds for each deprecation that warns, and that no real Node was asked about. */
function unmeasured(asked) {
  return catalogue
    .filter(({ runtime, removed }) => runtime && parseInt(removed, 10) > EVERY_MAJOR[0])
    .filter(({ code }) => !asked.some((row) => row.code === code))
    .filter(({ subject }) => !LEFT_OUT.some((pattern) => pattern.test(subject)))
    .map(({ code, subject, removed }) => ({
      id: subject,
      kind: 'behaviour',
      removedIn: parseInt(removed, 10),
      code,
      effect: 'so say Node’s docs',
    }));
}

const lines = removals().map(
  ({ id, kind, removedIn, ...rest }) => `    ${JSON.stringify({ id, kind, removedIn, ...rest })}`,
);
const text = `{\n  "oldest": ${EVERY_MAJOR[0]},\n  "newest": ${newest},\n  "rows": [\n${lines.join(',\n')}\n  ]\n}\n`;
fs.writeFileSync(path.join(__dirname, '../../src/protocol/removalTable.json'), text);
console.log(`Wrote ${lines.length} rows.`);
