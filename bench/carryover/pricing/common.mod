# Price a line of products. A customer buys each that costs no more than it is worth to them.
set PRODUCTS := 1..3;
set CUSTOMERS := 1..8;
param worth {c in CUSTOMERS, p in PRODUCTS} := 10 + (17 * c * c + 29 * p * p + 7 * c * p) mod 61;
param most := 80;
var Price {PRODUCTS} >= 0, <= most;
s.t. line {p in PRODUCTS: p > 1}: Price[p] >= Price[p-1] + 6;
