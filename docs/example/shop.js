// Press F5. Node prints these warnings without saying where they come from.
const { EventEmitter } = require('node:events');
const util = require('node:util');
const quota = require('example-quota');

const options = util._extend({ currency: 'EUR' }, { tax: 19 });
const greeting = new Buffer('Welcome');
const padding = new Buffer(8);

quota.resetAfter({ days: 30 });

const prices = new EventEmitter();
for (let cart = 0; cart < 12; cart++) {
  prices.on('change', () => console.log(cart));
}

for (const item of [17, 23, 42]) {
  process.emitWarning(`Item ${item} has no price`, 'ShopWarning', 'SHOP01');
}

console.log(options, greeting.length + padding.length);
