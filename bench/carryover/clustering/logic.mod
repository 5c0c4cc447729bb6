minimize cost: sum {(i,j) in PAIRS} if Group[i] = Group[j] then together[i,j];
