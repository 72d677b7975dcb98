// The entry of the thread that searches for remedies. Reading packages would stall the extension host.
import { parentPort, workerData } from 'node:worker_threads';
import { installedPackages } from './project/installed';
import { findRemedies } from './remedy/search/remedies';
import type { Inquiry, News } from './remedy/types';

const tell = (news: News) => parentPort?.postMessage(news);
const cancellation = new AbortController();
parentPort?.once('message', () => cancellation.abort()).unref();

void findRemedies(workerData as Inquiry, {
  installed: installedPackages(() => undefined),
  signal: cancellation.signal,
  onProgress: (progress) => tell({ progress }),
}).then((answers) => tell({ answers }));
