minimize cost: sum {i in SUPPLIERS}
    if sum {j in GOODS} Buy[i,j] >= large then 0.85 * sum {j in GOODS} price[i,j] * Buy[i,j]
    else sum {j in GOODS} price[i,j] * Buy[i,j];
