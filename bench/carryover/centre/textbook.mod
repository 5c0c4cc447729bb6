var Serves {TOWNS, TOWNS} binary;
s.t. near {i in TOWNS}: sum {j in TOWNS} Serves[i,j] >= 1;
s.t. is_open {i in TOWNS, j in TOWNS}: Serves[i,j] <= Open[j];
s.t. reach {i in TOWNS, j in TOWNS}: Radius >= distance[i,j] * Serves[i,j];
