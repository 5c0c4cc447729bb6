minimize cost: -sum {c in CUSTOMERS, p in PRODUCTS} if Price[p] <= worth[c,p] then Price[p];
