// The tests that a host cannot run, by the start or a part of their full title, with the reason.
const CASE = [/another letter case/, 'Linux tells letter cases apart'];

const WATCHER = [/on disk are followed/, 'this editor is installed without its native file watcher'];

const SKIPS = {
  windows: [
    WATCHER,
    [/is followed as it comes/, WATCHER[1]],
    [/a walkthrough that opens/, 'the walkthrough does not show in this host, for a cause that is not known'],
    [
      /starts over on a restart|stops a launch/,
      'js-debug cannot stop a program: the taskkill of Wine 8 has no /T',
    ],
    [/^a check on both Nodes/, 'Wine has only Node 22 here'],
    [/another runtime/, 'only the Linux builds of Bun and Deno are installed'],
    [/offer the docs and the recipe/, 'Node 22 does not warn of url.parse'],
    [/terminal|a task|Turborepo/i, 'terminals do not work under Wine 8'],
    [
      /npm script|Find a Fix|Fix All|Next\.js|Vitest/,
      "it needs npm or a native addon, and only Linux's are installed",
    ],
  ],
  'windows-unit': [
    [/names a missing command/, "Wine's cmd reports one by another exit code than that of Windows"],
    [/linked|pnpm's store/, 'Wine 8 cannot make a junction'],
    [/of a Node 20/, 'Wine has only Node 22 here'],
  ],
  older: [
    CASE,
    WATCHER,
    [
      /Node names, in the integrated terminal/,
      "VS Code 1.99 does not pass on the output of a launch's terminal",
    ],
    [/^docs open from/, 'its server takes no list of trusted links, and shows no dialog in tests'],
  ],
  'code-server': [CASE],
  desktop: process.platform === 'linux' ? [CASE] : [],
};

/** Root hooks for Mocha. */
function skipping(host, print) {
  return {
    beforeEach() {
      const [, reason] = SKIPS[host]?.find(([title]) => title.test(this.currentTest.fullTitle())) ?? [];
      if (!reason) return;
      print(`    Skipped, as ${reason}:`);
      this.skip();
    },
  };
}

module.exports = { skipping };
