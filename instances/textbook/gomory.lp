\ The relaxation is optimal at (111/50, 191/50). The integer optimum, 31 at (1, 4), is no rounding of that.
Maximize
 profit: 3 benches + 7 sheds
Subject To
 timber: 2 benches + 8 sheds <= 35
 labour: 7 benches + 3 sheds <= 27
General
 benches sheds
End
