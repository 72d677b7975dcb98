import { builtin } from '../preload/builtins';
import { withArgumentsTapped, type OnCall } from './argumentTaps';
import { shared } from './loads';
import { peek, replaceFunction } from './properties';

/** Which argument has the options. */
const COMPILERS = { compileFunction: 2, Script: 1 };

/** Jest loads files by itself, and hands their text to `vm`. */
export const onSandboxedFile = shared<string>((tell) => {
  for (const [name, optionsAt] of Object.entries(COMPILERS)) {
    const onCall: OnCall = (args) => {
      const filename = peek(args[optionsAt], 'filename');
      if (typeof filename === 'string') tell(filename);
    };
    replaceFunction(builtin('vm'), name, (compile) => withArgumentsTapped(compile, onCall));
  }
  const { Script } = builtin('vm');
  Reflect.set(Script.prototype, 'constructor', Script);
});
