/** Our own code for a command that could not be run as it was asked for. */
export const MISUSE = 2;
