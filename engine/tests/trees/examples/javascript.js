#!/usr/bin/env node
const path = require("path"); //=> import "path" dynamic stdlib > call "require" > argument literal; variable "path" > value: import
const page = <p>it's {sql`a ${b}`} (</p>; //=> element "p" > call "sql" > argument > string interpolated
const pattern = /[/'(]/g; //=> regex "[/'(]"
function shared() {} //=> function "shared" public
function kept() {} //=> function "kept" !public
module.exports = { shared }; //=> assignment "module.exports"
exports.named = function () {}; //=> function "named" public !anonymous
for (const key in page) delete page[key]; //=> loop "for-in" > body: unary "delete"
page[key] = () => {}; //=> assignment "page[]" > value: function anonymous
do {} while (false); //=> loop "do" > condition: boolean "false"
