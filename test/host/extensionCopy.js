const fs = require('node:fs');
const path = require('node:path');
const manifest = require('../../package.json');

/** Copies the built extension into a folder, with changes to its manifest. */
function copyExtension(folder, changes = {}) {
  for (const part of ['dist', 'media'])
    fs.cpSync(path.join(__dirname, '../..', part), path.join(folder, part), { recursive: true });
  // As `npm run package` does.
  fs.copyFileSync(path.join(folder, 'media/extension-page.md'), path.join(folder, 'README.md'));
  fs.writeFileSync(path.join(folder, 'package.json'), JSON.stringify({ ...manifest, ...changes }));
  return folder;
}

module.exports = { copyExtension };
