// Where an official build of Node is downloaded from.

/** Those of nvm, fnm, n, mise, asdf and node-gyp. */
const MIRROR_VARIABLES = [
  'NVM_NODEJS_ORG_MIRROR',
  'FNM_NODE_DIST_MIRROR',
  'N_NODE_MIRROR',
  'MISE_NODE_MIRROR_URL',
  'NODE_BUILD_MIRROR_URL',
  'NODEJS_ORG_MIRROR',
  'NODE_MIRROR',
];
const OFFICIAL = 'https://nodejs.org/dist';

export function mirrorOf(env: NodeJS.ProcessEnv): string {
  const chosen = MIRROR_VARIABLES.map((name) => env[name]).find(Boolean) ?? OFFICIAL;
  return `${chosen.replace(/\/+$/, '')}/`;
}

/** Without a name and a password. */
export const shownAddress = (url: string): string => url.replace(/\/\/[^/]*@/, '//').replace(/\/$/, '');
