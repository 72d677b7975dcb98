// The entry of a bundle of its own, as parsing all this would take a third of the activation. It holds no state.
export * as accepting from '../baseline/accept';
export * as projectBaselines from '../baseline/projectBaseline';
export * as saved from '../saved/saved';
export * as installedNodes from '../upgrade/installedNodes';
export * as exporting from './actions/reportCommands';
export * as tools from './tools/tools';
