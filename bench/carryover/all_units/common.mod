# Buy from suppliers who take 15% off a whole order once it is large enough.
set SUPPLIERS := 1..6;
set GOODS := 1..8;
param demand {j in GOODS} := 30 + (17 * j * j) mod 61;
param price {i in SUPPLIERS, j in GOODS} := 20 + (5 * i * i + 11 * j + i * j) mod 9;
param large := 150;
var Buy {SUPPLIERS, j in GOODS} >= 0, <= demand[j];
s.t. enough {j in GOODS}: sum {i in SUPPLIERS} Buy[i,j] = demand[j];
s.t. capacity {i in SUPPLIERS}: sum {j in GOODS} Buy[i,j] <= 180;
