# Deliver from depots, and pay for each lorry that sets out.
set DEPOTS := 1..4;
set SHOPS := 1..4;
param load := 20;
param trip {i in DEPOTS, j in SHOPS} := 20 + (5 * i * i + 11 * j + i * j) mod 23;
var Ship {DEPOTS, SHOPS} >= 0;
s.t. deliver {j in SHOPS}: sum {i in DEPOTS} Ship[i,j] = 13 + (17 * j * j) mod 41;
s.t. stock {i in DEPOTS}: sum {j in SHOPS} Ship[i,j] <= 52;
