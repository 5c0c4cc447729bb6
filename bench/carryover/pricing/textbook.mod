var Buys {CUSTOMERS, PRODUCTS} binary;
var Pays {CUSTOMERS, PRODUCTS} >= 0;
minimize cost: -sum {c in CUSTOMERS, p in PRODUCTS} Pays[c,p];
s.t. cheap_enough {c in CUSTOMERS, p in PRODUCTS}:
    Price[p] <= worth[c,p] + (most - worth[c,p]) * (1 - Buys[c,p]);
s.t. the_price {c in CUSTOMERS, p in PRODUCTS}: Pays[c,p] <= Price[p];
s.t. if_bought {c in CUSTOMERS, p in PRODUCTS}: Pays[c,p] <= most * Buys[c,p];
