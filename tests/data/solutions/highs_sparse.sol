Model status
Optimal

# Primal solution values
Feasible
Objective 2
# Columns -3 sparse
x 1 0
y 1 1
z 1.5 2
