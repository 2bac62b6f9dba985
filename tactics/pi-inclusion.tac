/* PI inclusion (statement 7): a constant acceleration imitates the PI train. */
model "../models/etcs/pi-inclusion.kyx"

unfold;
/* The PI train never accelerates by more than A. */
diffInvariant("T1>=0 :: v1<=A*T1 :: 0<=p1 & p1<=A/2*T1^2", 1);
dWplus(1);
/* So some constant acceleration in [0, A] covers the same distance in the same time. */
cut("\exists k (0<=k & k<=A & k/2*T1^2=p1)"); <(
  "Use":
    existsL('Llast);
    /* Keep to it until the clocks agree, which takes n cycles. */
    con("n", "0<=T2 & T2<=T1 & T1-T2<=n*ep & v2=k*T2 & p2=k/2*T2^2 | T2=T1 & p2=p1 & v2>=0", 1); doall(auto),
  "Show": QE
)
