# Open three sites, so that the town furthest from one is as near as can be.
set TOWNS := 1..10;
param east {i in TOWNS} := (37 * i * i) mod 101;
param north {i in TOWNS} := (29 * i * i * i) mod 97;
param distance {i in TOWNS, j in TOWNS} := abs(east[i] - east[j]) + abs(north[i] - north[j]);
var Open {TOWNS} binary;
var Radius >= 0, <= 200;
minimize cost: Radius;
s.t. sites: sum {j in TOWNS} Open[j] = 3;
