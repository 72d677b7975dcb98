import * as fs from 'node:fs';
import * as os from 'node:os';
import * as path from 'node:path';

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
  private content: Buffer | undefined;

  constructor(
    private readonly bundle: string,
    private readonly folder = stateFolder(),
  ) {}

  get source(): string {
    return this.bytes.toString();
  }

  private get bytes(): Buffer {
    return (this.content ??= fs.readFileSync(this.bundle));
  }

  /** Returns the copy's path, having made or mended it. */
  install(): string {
    const hash = fingerprintOf(this.bytes);
    // Where Node may not read it, this name is all that its error shows.
    const file = path.join(
      this.folder,
      `node-warnings-agent-${hash}.unset-NODE_OPTIONS-to-run-without-it.cjs`,
    );
    if (fs.statSync(file, { throwIfNoEntry: false })?.size !== this.bytes.length) {
      fs.mkdirSync(this.folder, { recursive: true });
      writeWhole(file, this.bytes);
    }
    return file;
  }
}

/** Tells builds apart, by the hash that scripts/buildAgent.js puts on the first line, and their length. */
function fingerprintOf(bytes: Buffer): string {
  const hash = /^\/\/ build (\w+)/.exec(bytes.toString('latin1', 0, 100))?.[1] ?? '';
  return hash + bytes.length.toString(16);
}

/** A reader in another process sees the old content or the new, never a part. */
export function writeWhole(file: string, content: string | Buffer, mode?: number): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(draft, content, { mode });
    fs.renameSync(draft, file);
  } catch (error) {
    fs.rmSync(draft, { force: true });
    throw error;
  }
}
