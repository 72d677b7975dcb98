// Writes the `node` that protocol/nodeShim.ts explains.
import * as fs from 'node:fs';
import { RESTORED_VARIABLE } from '../protocol/channel';
import { shimFolderIn } from '../protocol/nodeShim';
import { unwatchedRecords } from '../protocol/unwatched';

const quoted = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

/** `options` are what the run adds to NODE_OPTIONS. The script's variables have names that no program exports. */
export function writeShim(recordFolder: string, options: string): void {
  const folder = shimFolderIn(recordFolder);
  const refused = unwatchedRecords(recordFolder, 'the permission model would refuse the agent');
  const script = `#!/bin/sh
# node-warnings has put this first on the PATH. It restores its preload, and becomes the next node on the PATH.
node_warnings_shim=${quoted(folder)}
node_warnings_path=":$PATH:"
while case $node_warnings_path in *:"$node_warnings_shim":*) ;; *) false ;; esac; do
  node_warnings_path=\${node_warnings_path%%:"$node_warnings_shim":*}:\${node_warnings_path#*:"$node_warnings_shim":}
done
node_warnings_path=\${node_warnings_path#:}
PATH=\${node_warnings_path%:}

node_warnings_options=$NODE_OPTIONS
for node_warnings_word; do
  case $node_warnings_word in -*) node_warnings_options="$node_warnings_options $node_warnings_word" ;; *) break ;; esac
done
case " $node_warnings_options " in
  *' --permission '* | *' --experimental-permission '*) printf %s ${quoted(refused.text)} >${quoted(refused.file)} ;;
  */node-warnings.*/../*) ;;
  *)
    [ -n "$NODE_OPTIONS" ] || export ${RESTORED_VARIABLE}=1
    export NODE_OPTIONS=${quoted(options)}"\${NODE_OPTIONS:+ $NODE_OPTIONS}"
    ;;
esac
exec node "$@"
`;
  fs.mkdirSync(folder);
  fs.writeFileSync(`${folder}/node`, script, { mode: 0o700 });
}
