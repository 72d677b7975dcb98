// webpack's `eval` devtools run each module from a string, under a URL of its own. Without a debugger the
// agent cannot read that string, but it stands in the bundle on disk.
import type { Project } from '../../project/project';
import { excerptAt, isModuleUrl, type Frame } from '../../protocol/frames';
import { sourceMapUrl } from '../../protocol/text';
import { perFile, TextFile } from '../../syntax/textFile';
import { sourceMapOf } from './sourceMaps';

/** For each URL, the module's code. It is decoded on first use. */
const modulesIn = perFile((bundle) => {
  const modules = new Map<string, () => TextFile | undefined>();
  for (const line of bundle.text.includes('sourceURL=') ? bundle.lines : []) {
    const url =
      line.startsWith('eval(') &&
      /^sourceURL=([^\\"]+)/.exec(line.slice(line.lastIndexOf('sourceURL=')))?.[1];
    let code: TextFile | undefined;
    if (url) modules.set(url, () => (code ??= decodeModule(bundle, line)));
  }
  return modules;
});

function decodeModule(bundle: TextFile, line: string): TextFile | undefined {
  try {
    return new TextFile(
      bundle.path,
      String(JSON.parse(line.slice(line.indexOf('"'), line.lastIndexOf('"') + 1))),
    );
  } catch {
    // Some other tool wrote this `eval`.
    return undefined;
  }
}

const isUnreadModule = ({ file, excerpt, original }: Frame) => !excerpt && !original && isModuleUrl(file);

/** Adds to a frame what a debugger would have told the agent. `scripts` are those that may be its bundle. */
export function withEvalModule(project: Project, frame: Frame, scripts: readonly string[]): Frame {
  if (!isUnreadModule(frame)) return frame;
  for (const script of scripts) {
    const file = project.pathOf(script);
    const bundle = file === undefined ? undefined : project.files.read(file);
    const code = bundle && modulesIn(bundle).get(frame.file)?.();
    if (!code) continue;
    const map = sourceMapUrl(code.text)?.startsWith('data:') ? sourceMapOf(project.files, code) : undefined;
    const original = typeof map === 'object' ? map.originalOf(frame) : undefined;
    return { ...frame, original, excerpt: excerptAt(code.lines[frame.line - 1], frame.column) };
  }
  return frame;
}
