\ What to carry, within 14 kg. The optimum is 21, and the relaxation's is 22.
Maximize
 worth: 8 tent + 11 food + 6 stove + 4 camera
Subject To
 weight: 5 tent + 7 food + 4 stove + 3 camera <= 14
Binary
 tent food stove camera
End
