import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';
import { shortHash } from '../protocol/shortHash';

export function stateFolder(platform = process.platform, env = process.env, home = os.homedir()): string {
  if (platform === 'win32') {
    return path.win32.join(env.LOCALAPPDATA || path.win32.join(home, 'AppData/Local'), 'node-warnings');
  }
  if (platform === 'darwin') return path.posix.join(home, 'Library/Application Support/node-warnings');
  return path.posix.join(env.XDG_STATE_HOME || path.posix.join(home, '.local/state'), 'node-warnings');
}

/**
 * A terminal outlives an update or removal of the extension, and a `--require` of a missing file stops
 * every Node program in it. So the agent is preloaded from a copy, which is never deleted.
 */
export class AgentFile {
  private text: string | undefined;

  constructor(
    private readonly bundle: string,
    private readonly folder = stateFolder(),
  ) {}

  get source(): string {
    return (this.text ??= fs.readFileSync(this.bundle, 'utf8'));
  }

  /** Returns the copy's path, having made or mended it. */
  install(): string {
    const hash = shortHash(this.source) + this.source.length.toString(16);
    // Where Node may not read it, this name is all that its error shows.
    const file = path.join(
      this.folder,
      `node-warnings-agent-${hash}.unset-NODE_OPTIONS-to-run-without-it.cjs`,
    );
    if (fs.statSync(file, { throwIfNoEntry: false })?.size !== Buffer.byteLength(this.source)) {
      fs.mkdirSync(this.folder, { recursive: true });
      writeWhole(file, this.source);
    }
    return file;
  }
}

/** A reader in another process sees the old content or the new, never a part. */
export function writeWhole(file: string, content: string): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, content);
    fs.renameSync(draft, file);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}
