import { ENV, RECORDS_EXTENSION } from '../../protocol/channel';
import { VERSION, type AgentRecord, type Command } from '../../protocol/records';
import { appendBytes, now, parse, stringify, workingDirectory } from './builtins';

/** The terminal command that this process belongs to. Its first process starts it. */
export function joinCommand(folder: string): Command {
  const inherited = process.env[ENV.command];
  if (inherited) return parse(inherited) as Command;

  const { pid, version: node, execArgv } = process;
  const cwd = workingDirectory() ?? '';
  const [, script = '', ...args] = process.argv;
  const name = script.startsWith(cwd) ? script.slice(cwd.length + 1) : script.replace(/.*[\\/]/, '');
  const label = ['node', ...execArgv, name, ...args].filter(Boolean).join(' ').slice(0, 200);
  const command = { id: `${pid}-${Math.round(now() * 1000)}`, cwd, label };
  process.env[ENV.command] = stringify(command);

  // Even a command that raises nothing replaces the warnings of its last run.
  const record: AgentRecord = { kind: 'process', version: VERSION, pid, thread: 0, node, command };
  appendBytes(`${folder}/${command.id}${RECORDS_EXTENSION}`, Buffer.from(`${stringify(record)}\n`));
  return command;
}
