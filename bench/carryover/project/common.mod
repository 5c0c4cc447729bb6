# Finish a project soon, with five workers to share among its jobs.
set JOBS := 1..6;
param horizon := 18;
param length {j in JOBS} := 2 + (7 * j * j) mod 5;
param workers {j in JOBS} := 1 + (j * j * j) mod 4;
var Start {j in JOBS} integer, >= 0, <= horizon - length[j];
var End >= 0;
minimize cost: End;
s.t. last {j in JOBS}: End >= Start[j] + length[j];
s.t. order {j in JOBS: j > 3}: Start[j] >= Start[j-3] + length[j-3];
