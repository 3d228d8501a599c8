UCLA pl 1.0

ram0 0 0 : N
ram1 0 0 : N
and0 0 0 : N
and1 0 0 : N
flop0 0 0 : N
flop1 0 0 : N
pll 68 0 : N /FIXED
in -1 20 : N /FIXED
out 80 30 : N /FIXED
