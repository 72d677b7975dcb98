// All that the editor uses of this folder. It loads on first use, as activation has no need of it.
export { takeInCheck } from './commandRun';
export { takeIn } from './fixIntake';
export { markChangedPackages } from './installedNow';
export { runOfReport } from './reportRun';
export { RunsFile } from './runsFile';
