Minimize
 cost: x + y
Subject To
 a: 2 x + 2 y >= 3
 b: x - y <= 1
 c: y + z = 2.5
General
 x y
End
