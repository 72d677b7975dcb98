import * as fs from 'node:fs';
import * as path from 'node:path';

export function ownVersion(): string {
  const manifest = fs.readFileSync(path.join(__dirname, '../package.json'), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}
