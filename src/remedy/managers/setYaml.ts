// The entry of a small command that remedies use: `node set-yaml.js FILE KEY... VALUE`.
import * as fs from 'node:fs';
import { withYamlValue } from './yamlText';

const [file = '', ...keys] = process.argv.slice(2);
const value = keys.pop() ?? '';
try {
  fs.writeFileSync(
    file,
    withYamlValue(fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '', keys, value),
  );
} catch (error) {
  console.error(`Could not set ${keys.join(' > ')} to ${value} in ${file}: ${(error as Error).message}.`);
  process.exitCode = 1;
}
