// Registers the language-model tools. That API came with VS Code 1.95, so its types are given here.
import * as vscode from 'vscode';
import { tools } from '../onFirstUse';
import type { Input, ToolHost } from './tool';

interface LanguageModelApi {
  readonly lm?: { registerTool?(name: string, tool: object): vscode.Disposable };
  readonly LanguageModelTextPart: new (text: string) => object;
  readonly LanguageModelToolResult: new (parts: object[]) => object;
}

const NAMES = ['list', 'run', 'findFix'] as const;

export function registerTools(host: ToolHost): vscode.Disposable {
  const api = vscode as unknown as LanguageModelApi;
  const registrations = NAMES.flatMap((name) => {
    const tool = {
      prepareInvocation: ({ input }: { input?: Input }) => tools()[name].prepare(input ?? {}),
      async invoke({ input }: { input?: Input }, token: vscode.CancellationToken) {
        const answer = await tools()[name].answer(input ?? {}, host, token);
        return new api.LanguageModelToolResult([new api.LanguageModelTextPart(tools().answerText(answer))]);
      },
    };
    return api.lm?.registerTool?.(`nodeWarnings_${name}`, tool) ?? [];
  });
  return vscode.Disposable.from(...registrations);
}
