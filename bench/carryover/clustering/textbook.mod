var Below {PAIRS} binary;
var Above {PAIRS} binary;
minimize cost: sum {(i,j) in PAIRS} together[i,j] * (1 - Below[i,j] - Above[i,j]);
s.t. one_side {(i,j) in PAIRS}: Below[i,j] + Above[i,j] <= 1;
s.t. at_most {(i,j) in PAIRS}: Group[i] - Group[j] <= (groups - 1) * Above[i,j] - Below[i,j];
s.t. at_least {(i,j) in PAIRS}: Group[i] - Group[j] >= Above[i,j] - (groups - 1) * Below[i,j];
