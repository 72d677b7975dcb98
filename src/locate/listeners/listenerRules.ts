// Whose doing it is that a package's listeners repeat. docs/whose-line.md has these rules, under "Listener leaks".
import type { AddingCode } from '../../syntax/addingCode';
import type { Blame } from '../rules/blame';
import type { Giver } from './adders';

export const LISTENER_REASONS = {
  manyHolders:
    'At the warning, the listeners came from many places, and none of those had added more than two.',
  yourListeners: 'Your code added the listeners that repeat.',
  unknownHolder:
    'The stack shows only who added the last listener. Who added those that repeat is not known.',
  movedListeners:
    'This package has replaced the emitter’s on(), and puts the listeners on another emitter. Removing them from the first may not reach them.',
  onePerObject:
    'This package adds its listener only once for each object that it makes. Check whether you create one again and again, as for each request.',
  removableListeners:
    'This package added the listeners that repeat, and has code to remove them. Why they were still there is not known.',
  removedListeners:
    'This package added a listener for each of many calls at a time, and they were removed again.',
  yourEmitter: 'Each of your calls gives this package the same emitter, and it adds a listener for each.',
  yourCallbacks:
    'The listeners that repeat are functions that this package was given, or its wrappers of those.',
  givenEmitter:
    'This package added the listeners that repeat, to an emitter that it was given. Who made it do that so often is not known.',
  packagesListeners: 'This package added the listeners that repeat.',
};

export type ListenerRule = keyof typeof LISTENER_REASONS;
export type Ruling = readonly [rule: ListenerRule, whose: Blame['whose']];

/** What is known of a package's call that adds a listener. */
export interface Addition extends Partial<AddingCode> {
  readonly giver: Giver;
  /** The user's call of the package is on the stack. */
  readonly isUsersCall: boolean;
  /** The listener is a function that the user gave, or only calls one. */
  readonly isUsersCallback: boolean;
}

/** The first that applies decides. */
const RULES: readonly (readonly [Ruling, (addition: Addition) => boolean | undefined])[] = [
  [['onePerObject', 'feature'], ({ isGuarded, isUsersCall }) => isGuarded && isUsersCall],
  [['onePerObject', 'unknown'], ({ isGuarded }) => isGuarded],
  [['packagesListeners', 'package'], ({ isInLoop }) => isInLoop],
  [['yourCallbacks', 'feature'], ({ isUsersCallback }) => isUsersCallback],
  [['removableListeners', 'unknown'], ({ isRemovable, giver }) => isRemovable && giver !== 'own'],
  [['packagesListeners', 'package'], ({ isInPromise }) => isInPromise],
  [['yourEmitter', 'feature'], ({ giver }) => giver === 'user'],
  [['givenEmitter', 'unknown'], ({ giver }) => giver === 'other'],
];

export const rulingOn = (addition: Addition): Ruling =>
  RULES.find(([, applies]) => applies(addition))?.[0] ?? ['packagesListeners', 'package'];

/** What holds instead if the count falls back. Only a package can raise the limit of an emitter of its own. */
export function rulingIfRemoved({ giver, isUsersCall }: Addition): Ruling | undefined {
  return giver === 'own' ? undefined : ['removedListeners', isUsersCall ? 'feature' : 'unknown'];
}
