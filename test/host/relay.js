const fs = require('node:fs');

const LONGEST_SILENCE_MS = 10 * 60_000;

/** Prints a file as it grows. A suite reports to one, since the hosts pass console output on in different ways. */
function relay(file) {
  let shown = 0;
  let changedAt = Date.now();
  const flush = () => {
    const fresh = fs.readFileSync(file).subarray(shown);
    shown += fresh.length;
    process.stdout.write(fresh);
    if (fresh.length > 0) changedAt = Date.now();
  };
  fs.writeFileSync(file, '');
  setInterval(() => {
    flush();
    if (Date.now() - changedAt < LONGEST_SILENCE_MS) return;
    console.error('The editor has stopped responding.');
    process.exit(1);
  }, 200).unref();
  return flush;
}

module.exports = { relay };
