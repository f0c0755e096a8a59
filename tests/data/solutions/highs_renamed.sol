Model status
Optimal

# Primal solution values
Feasible
Objective 2
# Columns 3
c0 1
c1 1
c2 1.5
# Rows 3
a 4
b 0
c 2.5
