# Objective value = 2
x 1
y 1
z 1.5
