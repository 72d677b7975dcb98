import { RECORDS_EXTENSION } from './channel';
import { VERSION, type AgentRecord } from './records';

/** The process id of records that were left for a process in which the agent did not run. */
export const NO_PROCESS = 0;

/** The file by which a process that cannot be watched says so. Processes with the same cause share it. */
export function unwatchedRecords(folder: string, cause: string): { file: string; text: string } {
  const records: AgentRecord[] = [
    { kind: 'process', version: VERSION, pid: NO_PROCESS, thread: 0, node: '' },
    { kind: 'notice', notice: 'childUnwatched' },
    { kind: 'fault', cause: `A process was not watched, as ${cause}.` },
  ];
  return {
    file: `${folder}/unwatched-${cause.replace(/\W/g, '')}${RECORDS_EXTENSION}`,
    text: records.map((record) => `${JSON.stringify(record)}\n`).join(''),
  };
}
