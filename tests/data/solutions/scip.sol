solution status: optimal solution found
objective value:   2
x   1 	(obj:1)
y   1 	(obj:1)
z   1.5 	(obj:0)
