const { Fixer, fixableCodes, withEdits } = require('../../src/guidance/fixes');

/** The functions of `util` that test a value, with the codes of their deprecations. */
const TYPE_TESTS = {
  isArray: 'DEP0044',
  isBoolean: 'DEP0045',
  isBuffer: 'DEP0046',
  isDate: 'DEP0047',
  isError: 'DEP0048',
  isFunction: 'DEP0049',
  isNull: 'DEP0050',
  isNullOrUndefined: 'DEP0051',
  isNumber: 'DEP0052',
  isObject: 'DEP0053',
  isPrimitive: 'DEP0054',
  isRegExp: 'DEP0055',
  isString: 'DEP0056',
  isSymbol: 'DEP0057',
  isUndefined: 'DEP0058',
};

/** The text as a patch would leave it. */
function withAllFixes(text, fileName = 'a.js', accepts = () => true) {
  const fixer = new Fixer(text, fileName);
  return withEdits(text, fixer.editsFor(fixer.allFixes(fixableCodes()).filter(accepts)));
}

module.exports = { TYPE_TESTS, withAllFixes };
