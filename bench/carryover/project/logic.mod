s.t. staff {t in 0..horizon-1}:
    sum {j in JOBS} (if Start[j] <= t and t < Start[j] + length[j] then workers[j]) <= 5;
