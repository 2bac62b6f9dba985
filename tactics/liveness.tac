/* Liveness (statement 6): the train can pass any point P. */
model "../models/etcs/liveness.kyx"

unfold;
/* There are two phases. The first ends in motion, with an authority that reaches far beyond P. */
iterateTwice(1);
MR("v>0 & e-P>brakingPoint(v, d) & msg!=emergency", 1); <(
  /* Get an authority that allows for one cycle at full power, then accelerate once. */
  iterateTwice(1);
  MR("v>=0 & r>=v & e-p>brakingPoint(v, d) & e-P>brakingPoint(v+A*ep, d) & msg!=emergency", 1); doall(unroll("1", 1); auto),
  /* Coast. Each cycle covers ep*v, so n cycles are enough. */
  con("n", "v>0 & e-P>brakingPoint(v, d) & msg!=emergency & (p>=P | p+n*ep*v>=P)", 1); doall(auto)
)
