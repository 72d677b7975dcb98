import { Files } from '../project/files';
import { Project } from '../project/project';
import { causeOf } from '../protocol/messages';
import type { Log, RunContext } from '../protocol/runs';
import type { LocateRequest } from './clues/clues';
import { locate } from './locate';
import { NOWHERE, type Locate, type Location } from './types';

/** Returns a function that locates requests on the disk as it is now. It never throws. */
export function startBatch(files: Files): (request: LocateRequest) => Location {
  files.refresh();
  const projects = new Map<RunContext, Project>();
  return (request) => {
    const project = projects.get(request.context) ?? new Project(files, request.context);
    projects.set(request.context, project);
    try {
      return locate(project, request);
    } catch (error) {
      files.log(`Could not locate a warning: ${causeOf(error)}`);
      return { ...NOWHERE, isDismissed: request.stack.suspicion !== undefined };
    }
  };
}

/** For a process that has nothing else to do. The requests of one turn of its event loop are a batch. */
export function locateInThisThread(log: Log): Locate {
  const files = new Files(log);
  let batch: ReturnType<typeof startBatch> | undefined;
  return (request) => {
    if (!batch) queueMicrotask(() => (batch = undefined));
    return Promise.resolve((batch ??= startBatch(files))(request));
  };
}
