Optimal - objective value 2.00000000
      0 a   4   0
      1 b   0   0
      0 x   1   1
      1 y   1   1
**    2 z   1.5   0
