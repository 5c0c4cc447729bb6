param most {i in SUPPLIERS} := sum {j in GOODS} price[i,j] * demand[j];
var Large {SUPPLIERS} binary;
var Pay {SUPPLIERS} >= 0;
minimize cost: sum {i in SUPPLIERS} Pay[i];
s.t. earned {i in SUPPLIERS}: sum {j in GOODS} Buy[i,j] >= large * Large[i];
s.t. reduced {i in SUPPLIERS}:
    Pay[i] >= 0.85 * sum {j in GOODS} price[i,j] * Buy[i,j] - most[i] * (1 - Large[i]);
s.t. full {i in SUPPLIERS}: Pay[i] >= sum {j in GOODS} price[i,j] * Buy[i,j] - most[i] * Large[i];
