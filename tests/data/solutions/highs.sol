Model status
Optimal

# Primal solution values
Feasible
Objective 2
# Columns 3
x 1
y 1
z 1.5
# Rows 3
a 4
b 0
c 2.5
