# Ship enough for all customers in at least 16 of 20 scenarios.
set PLANTS := 1..5;
set CUSTOMERS := 1..8;
set SCENARIOS := 1..20;
param demand {j in CUSTOMERS, s in SCENARIOS} := 20 + (17 * j * j + 29 * s * s + 7 * j * s) mod 61;
var Ship {PLANTS, CUSTOMERS} >= 0;
minimize cost: sum {i in PLANTS, j in CUSTOMERS} (1 + (5 * i * i + 11 * j + i * j) mod 9) * Ship[i,j];
s.t. capacity {i in PLANTS}: sum {j in CUSTOMERS} Ship[i,j] <= 140;
