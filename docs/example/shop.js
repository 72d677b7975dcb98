// Press F5. Node prints these warnings without saying where they come from.
const { EventEmitter } = require('node:events');
const fs = require('node:fs');
const quota = require('example-quota');

fs.accessSync(__filename, fs.R_OK);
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

console.log(greeting.length + padding.length);
