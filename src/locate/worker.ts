// The entry of the locator's bundle. Parsing a large file or source map would stall the extension host.
import { parentPort } from 'node:worker_threads';
import { causeOf } from '../protocol/messages';
import type { RunContext } from '../protocol/runs';
import { siteAt } from './callRange';
import { Files, TextFile } from './files';
import { locate } from './locate';
import { Project } from './project';
import { NOWHERE, type LocateRequest, type Reply } from './types';

const log: string[] = [];
const files = new Files((line) => log.push(line));

// The thread starts with a run, so the parser is warm by the first warning.
siteAt(new TextFile('a.ts', 'const a = require("a"); if (a) new a.B({ c: [1] }, () => `${a}`);'), {
  line: 1,
  column: 11,
});

parentPort?.on('message', (requests: readonly LocateRequest[]) => {
  files.refresh();
  const projects = new Map<RunContext, Project>();
  const locations = requests.map((request) => {
    const project = projects.get(request.context) ?? new Project(files, request.context);
    projects.set(request.context, project);
    try {
      return locate(project, request);
    } catch (error) {
      log.push(`Could not locate a warning: ${causeOf(error)}`);
      return NOWHERE;
    }
  });
  parentPort?.postMessage({ locations, log: log.splice(0) } satisfies Reply);
});
