set T := 0..horizon-1;
var Later {JOBS, T} binary;
var Over {JOBS, T} binary;
var Running {JOBS, T} >= 0;
s.t. starts_later {j in JOBS, t in T}: Start[j] >= (t + 1) * Later[j,t];
s.t. is_over {j in JOBS, t in T}: Start[j] + length[j] <= horizon - (horizon - t) * Over[j,t];
s.t. runs {j in JOBS, t in T}: Running[j,t] >= 1 - Later[j,t] - Over[j,t];
s.t. staff {t in T}: sum {j in JOBS} workers[j] * Running[j,t] <= 5;
