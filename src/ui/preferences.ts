import * as vscode from 'vscode';
import { docsFor, parseLinkPatterns, type Link, type LinkPattern } from '../guidance/links';
import { parseMutes, type Mute } from '../model/mutes';
import { parseSeverities, type Severity } from '../model/severity';
import type { Warning } from '../model/warning';
import { SECTION } from './ids';

export const relativePath = (file: string): string => vscode.workspace.asRelativePath(vscode.Uri.file(file));

export const pathInFolder = (file: string): string =>
  vscode.workspace.asRelativePath(vscode.Uri.file(file), false);

export const workspaceRoots = (): string[] =>
  vscode.workspace.workspaceFolders?.map(({ uri }) => uri.fsPath) ?? [];

/** A workspace's list would hide the user's own, so each level is read by itself. */
export function muteLevels(): { readonly target: vscode.ConfigurationTarget; readonly value: unknown }[] {
  const { globalValue, workspaceValue } = vscode.workspace.getConfiguration(SECTION).inspect('mute') ?? {};
  return [
    { target: vscode.ConfigurationTarget.Global, value: globalValue ?? [] },
    { target: vscode.ConfigurationTarget.Workspace, value: workspaceValue ?? [] },
  ];
}

/** The settings that decide how warnings are shown, read at one moment. */
export class Preferences {
  readonly mutes: readonly Mute[];
  readonly problems: readonly string[];
  readonly severityOf: (warning: Warning) => Severity;
  private readonly patterns: readonly LinkPattern[];

  constructor() {
    const settings = vscode.workspace.getConfiguration(SECTION);
    const mutes = muteLevels().map(({ value }) => parseMutes(value, pathInFolder));
    const severities = parseSeverities(settings.get('severity'));
    const links = parseLinkPatterns(settings.get('docsLinks'));
    this.mutes = mutes.flatMap((level) => level.mutes);
    this.severityOf = severities.severityOf;
    this.patterns = links.patterns;
    this.problems = [...mutes, severities, links].flatMap(({ problems }) => problems);
  }

  docsOf(warning: Parameters<typeof docsFor>[0]): Link | undefined {
    return docsFor(warning, this.patterns);
  }
}
