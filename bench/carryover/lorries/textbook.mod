var Lorries {DEPOTS, SHOPS} integer, >= 0;
minimize cost: sum {i in DEPOTS, j in SHOPS} trip[i,j] * Lorries[i,j];
s.t. fits {i in DEPOTS, j in SHOPS}: Ship[i,j] <= load * Lorries[i,j];
