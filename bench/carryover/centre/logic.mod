s.t. near {i in TOWNS}: exists {j in TOWNS} (Open[j] = 1 and Radius >= distance[i,j]);
