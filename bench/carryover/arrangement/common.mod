# Put departments along a corridor, so that the traffic between them goes least far.
param places := 6;
set ROOMS := 1..places;
set LINKS := {i in ROOMS, j in ROOMS: i < j and (13 * i * i + 7 * j * j * j + i * j) mod 19 < 11};
param traffic {(i,j) in LINKS} := 1 + (i + j) mod 3;
var Place {ROOMS} integer, >= 1, <= places;
