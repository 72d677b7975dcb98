// Whether a native addon will load on another major of Node. The symbol that it exports says so.
import { onRealDisk, readBytes, statFile } from '../record/disk';

const LARGEST_READ = 64 * 1024 * 1024;
const PORTABLE_SYMBOLS = ['napi_register_module_v1', 'napi_module_register'];

/** `unknown` also stands for a file that is picked by the ABI in its path, and so may have a twin for the later Node. */
export function fitOfAddon(file: string): 'anyNode' | 'thisNode' | 'unknown' {
  const size = onRealDisk(() => statFile(file, LARGEST_READ)?.size);
  if (!size) return 'unknown';
  const bytes = onRealDisk(() => readBytes(file, size));
  const { modules: abi } = process.versions;
  const isForOneAbi = [`node_register_module_v${abi}`, 'node_module_register'].some((symbol) =>
    bytes.includes(symbol),
  );
  if (!isForOneAbi) return PORTABLE_SYMBOLS.some((symbol) => bytes.includes(symbol)) ? 'anyNode' : 'unknown';
  const namesAbi = new RegExp(`(?:\\bv|abi|[-_.])${abi}\\b`).test(
    file.replace(/.*[\\/]node_modules[\\/]/, ''),
  );
  return namesAbi ? 'unknown' : 'thisNode';
}
