import { COMMAND_VARIABLE, RECORDS_EXTENSION } from '../../protocol/channel';
import { VERSION, type AgentRecord, type Command } from '../../protocol/records';
import { builtin, now, parse, stringify, workingDirectory } from './builtins';

/** The terminal command that this process belongs to. Its first process starts it. */
export function joinCommand(folder: string): Command {
  const inherited = process.env[COMMAND_VARIABLE];
  if (inherited) return parse(inherited) as Command;

  const { pid, version: node, execArgv } = process;
  const cwd = workingDirectory() ?? '';
  const [, script = '', ...args] = process.argv;
  const nameStart = script.startsWith(cwd) ? cwd.length : script.replaceAll('\\', '/').lastIndexOf('/');
  const name = script.slice(nameStart + 1);
  const label = ['node', ...execArgv, name, ...args].filter(Boolean).join(' ').slice(0, 200);
  const command = { id: `${pid}-${Math.round(now() * 1000)}`, cwd, label };
  process.env[COMMAND_VARIABLE] = stringify(command);

  // Even a command that raises nothing replaces the warnings of its last run.
  const record: AgentRecord = { kind: 'process', version: VERSION, pid, thread: 0, node, command };
  try {
    builtin('fs').writeFileSync(`${folder}/${command.id}${RECORDS_EXTENSION}`, `${stringify(record)}\n`, {
      mode: 0o600,
    });
  } catch {
    // The disk is full. Each later record file names the command too.
  }
  return command;
}
