// The entry of a small command that remedies use: `node set-yaml.js FILE KEY... VALUE`.
import * as fs from 'node:fs';
import { withYamlValue } from './yamlText';

const [file = '', ...keys] = process.argv.slice(2);
const value = keys.pop() ?? '';
try {
  const bytes = fs.existsSync(file) ? fs.readFileSync(file) : Buffer.alloc(0);
  // A comment in a legacy code page keeps its bytes too.
  const encoding = Buffer.from(bytes.toString()).equals(bytes) ? 'utf8' : 'latin1';
  fs.writeFileSync(file, withYamlValue(bytes.toString(encoding), keys, value), encoding);
} catch (error) {
  console.error(`Could not set ${keys.join(' > ')} to ${value} in ${file}: ${(error as Error).message}.`);
  process.exitCode = 1;
}
