minimize cost: sum {(i,j) in LINKS} traffic[i,j] * abs(Place[i] - Place[j]);
s.t. apart: alldiff {i in ROOMS} Place[i];
