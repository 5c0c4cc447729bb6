var Met {SCENARIOS} binary;
s.t. reliable: sum {s in SCENARIOS} Met[s] >= 16;
s.t. serve {j in CUSTOMERS, s in SCENARIOS}: sum {i in PLANTS} Ship[i,j] >= demand[j,s] * Met[s];
