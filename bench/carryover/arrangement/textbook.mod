var At {ROOMS, ROOMS} binary;
var Distance {LINKS} >= 0;
minimize cost: sum {(i,j) in LINKS} traffic[i,j] * Distance[i,j];
s.t. one_place {i in ROOMS}: sum {k in ROOMS} At[i,k] = 1;
s.t. which_place {i in ROOMS}: sum {k in ROOMS} k * At[i,k] = Place[i];
s.t. apart {k in ROOMS}: sum {i in ROOMS} At[i,k] <= 1;
s.t. ahead {(i,j) in LINKS}: Distance[i,j] >= Place[i] - Place[j];
s.t. behind {(i,j) in LINKS}: Distance[i,j] >= Place[j] - Place[i];
