NAME
 XL x         a
 XU y         b
 XL z         c
ENDATA
