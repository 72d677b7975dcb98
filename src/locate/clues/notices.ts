// Recognises a package's notice about where it runs. No caller has done anything to cause that.
import type { WarningText } from '../../protocol/records';
import { variableIn } from './messageText';

const NODE = String.raw`Node(?:\.?js)?`;
const VERSION = String.raw`(?:versions? )?(?:[<>=^~( ]*v?\d[\d.x]*)`;
const ABOUT_NODE_VERSION = [
  String.raw`\b(?:support(?:s|ing)?(?: for)?|requires?|needs?|tested (?:on|with|against)) (?:at least )?${NODE} ${VERSION}`,
  String.raw`(?<!\b(?:in|on|since|from|with|of) )\b${NODE} ${VERSION}[^.]{0,40}\b(?:deprecated|unsupported|not (?:\w+ )?supported|no longer|end.of.life|EOL|too old)`,
  String.raw`\b(?:unsupported|outdated|untested|old|older|newer|later|supported|your|this|current) (?:LTS )?(?:versions? of ${NODE}|${NODE} (?:LTS )?(?:version|release|runtime))\b`,
  String.raw`\b(?:upgrade|update) (?:to |your )?${NODE}(?![\w-])`,
  String.raw`\b(?:you are|you're) (?:using|running|on) ${NODE}(?![\w-])`,
].map((pattern) => new RegExp(pattern, 'i'));

/** "The SDK will no longer support Node.js v18", but not "old() will be removed in Node 22". */
export function isAboutNodeVersion({ type, message }: WarningText): boolean {
  const text = message.replace(/\s+/g, ' ');
  // A message that starts with a function or an option is about that, whatever it goes on to say.
  const startsWithCode = /^(?:The )?(?:['"`]|[\w$.#]+\()/.test(text);
  return (
    type === 'NodeDeprecationWarning' ||
    (!startsWithCode && ABOUT_NODE_VERSION.some((pattern) => pattern.test(text)))
  );
}

const SYSTEM = String.raw`(?:platform|operating system|architecture|glibc|OpenSSL|macOS|Windows|Linux|32-bit)`;
const ABOUT_SYSTEM = new RegExp(
  String.raw`\b(?:unsupported|untested|outdated|support for) (?:\w+ )?${SYSTEM}\b|(?:^|\b(?:your|this|running on) )${SYSTEM}\b.{0,40}\b(?:deprecated|unsupported|not supported|no longer)`,
  'i',
);

/** Whether a message is about an environment variable, the operating system or one of its libraries. */
export const isAboutEnvironment = ({ message }: WarningText): boolean =>
  variableIn(message) !== undefined || ABOUT_SYSTEM.test(message);
