// All that loads when a tool is first used.
export { answerText } from '../../report/formats/agentAnswers';
export { findFix } from './findFixTool';
export { list } from './listTool';
export { run } from './runTool';
