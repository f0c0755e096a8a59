Columns
 Index Status Lower Upper Primal Dual Type Name
 0 0 inf 1 Integer x
 1 0 inf 1 Integer y
 2 0 inf 1.5 Continuous z
Rows
