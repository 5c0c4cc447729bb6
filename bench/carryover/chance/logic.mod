s.t. reliable: atleast 16 {s in SCENARIOS}
    (forall {j in CUSTOMERS} sum {i in PLANTS} Ship[i,j] >= demand[j,s]);
