import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { Group } from '../../model/grouping';
import { globFor, type MuteEntry } from '../../model/mutes';
import { steadyPart } from '../../model/variants';
import { culpritOf, type Warning } from '../../model/warning';
import { SECTION } from '../ids';
import { notificationText, pickText } from '../notifications';
import { muteLevels, pathInFolder } from '../preferences';
import type { UiState } from '../state';
import { chosenWarnings, type Target } from './targets';

interface Choice {
  readonly label: string;
  readonly entry: MuteEntry;
}

/** A group of a type, a file or a package has one meaning. A warning can be muted more or less widely. */
function choicesFor(warning: Warning, by: Group['by'] | undefined): Choice[] {
  const { type, code, site } = warning;
  const owner = culpritOf(warning)?.name;
  const file = site && pathInFolder(site.file);
  if (by === 'type') return [{ label: `every ${type}`, entry: type }];
  if (by === 'package')
    return owner ? [{ label: `everything from ${owner}`, entry: { package: owner } }] : [];
  if (by === 'file') return file ? [{ label: `everything in ${file}`, entry: { file: globFor(file) } }] : [];

  const message = steadyPart(warning);
  const kind = code ? { code } : message ? { type, message } : { type };
  const name = code ?? (message ? `“${message}”` : type);
  return [
    { label: `${name} everywhere`, entry: code ?? kind },
    ...(owner ? [{ label: `${name} from ${owner}`, entry: { ...kind, package: owner } }] : []),
    ...(file && !by ? [{ label: `${name} in ${file}`, entry: { ...kind, file: globFor(file) } }] : []),
    { label: `every ${type}`, entry: type },
  ];
}

/** For the warnings of one line. A package that has several of them can be muted at once. */
function choicesForAll(warnings: readonly Warning[]): Choice[] {
  const hasSibling = (warning: Warning) =>
    warnings.some((other) => other !== warning && culpritOf(other)?.name === culpritOf(warning)?.name);
  const all = [
    ...warnings.filter(hasSibling).flatMap((warning) => choicesFor(warning, 'package')),
    ...warnings.flatMap((warning) => choicesFor(warning, undefined)),
  ];
  return [...new Map(all.map((choice) => [choice.label, choice])).values()];
}

async function write(target: vscode.ConfigurationTarget, entries: readonly unknown[]): Promise<void> {
  await vscode.workspace
    .getConfiguration(SECTION)
    .update('mute', entries.length > 0 ? entries : undefined, target);
}

async function remove(entries: readonly MuteEntry[], only?: vscode.ConfigurationTarget): Promise<void> {
  for (const { target, value } of muteLevels()) {
    if (!Array.isArray(value) || (only ?? target) !== target) continue;
    const kept = (value as unknown[]).filter(
      (each) => !entries.some((entry) => isDeepStrictEqual(entry, each)),
    );
    if (kept.length < value.length) await write(target, kept);
  }
}

export async function mute({ store }: UiState, on: Target | undefined): Promise<void> {
  const [warning] = on?.choices ? [] : await chosenWarnings(on, store.view.warnings, 'Mute');
  const choices = warning ? choicesFor(warning, on?.group?.by) : choicesForAll(on?.choices ?? []);
  const items = choices.map((each) => ({ ...each, label: pickText(`Mute ${each.label}`), name: each.label }));
  const choice = items.length > 1 ? await vscode.window.showQuickPick(items, { title: 'Mute' }) : items[0];
  if (!choice) return;

  const { Workspace, Global } = vscode.ConfigurationTarget;
  const target = vscode.workspace.workspaceFolders?.length ? Workspace : Global;
  const value = muteLevels().find((level) => level.target === target)?.value;
  // A lone entry that lacks its brackets is kept.
  await write(target, [value, [choice.entry]].flat());
  void vscode.window
    .showInformationMessage(notificationText(`Muted ${choice.name}.`), 'Undo')
    .then(async (undo) => {
      if (undo) await remove([choice.entry], target);
    });
}

export async function unmute({ store }: UiState, on: Target | undefined): Promise<void> {
  const warnings = await chosenWarnings(on, store.view.muted, 'Unmute');
  await remove(
    store.mutes.filter((each) => warnings.some((warning) => each.matches(warning))).map(({ entry }) => entry),
  );
}
