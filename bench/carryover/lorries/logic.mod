minimize cost: sum {i in DEPOTS, j in SHOPS} trip[i,j] * ceil(Ship[i,j] / load);
