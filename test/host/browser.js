const { chromium } = require('playwright-core');
const { chromiumPath } = require('./system');

/** A headless Chromium that can reach nothing but loopback. */
const launchBrowser = (...flags) =>
  chromium.launch({
    executablePath: chromiumPath(),
    args: [
      ...flags,
      '--disable-background-networking',
      '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
    ],
  });

module.exports = { launchBrowser };
