const MB = 1024 * 1024;

/** Each is far above real use. docs/capture.md lists them, and a test holds it to these values. */
export const LIMITS = {
  messageLength: 4000,
  frames: 200,
  messagesPerSite: 100,
  stacksPerSite: 100,
  bytesPerSite: 1 * MB,
  checkedRepeats: 2000,
  laterCalls: 10_000,
  laterCallsInCommand: 250_000,
  innocentCalls: 100_000,
  removalUses: 50_000,
  watchedEmitters: 5000,
  sites: 20_000,
  warningBytesPerProcess: 48 * MB,
  countBytesPerProcess: 8 * MB,
  bytesPerRun: 256 * MB,
  recordBytes: 4 * MB,
  fileBytes: 64 * MB,
  parsedBytes: 2 * MB,
  diagnosticsPerFile: 1000,
  keptBytes: 4 * MB,
} as const;
