/* Air brakes, Theorem 2: safety when the force of the penalty brakes builds up gradually. */
model "../models/brakes/gradual.kyx"

/* At a constant force, a train that ends no faster than w, with the margin for w left, can still stop. */
tactic drives as (solve('R); unfold; QE);

implyR(1);
loop("v>=0 & d>=0 & j<=0 & fa>=-Fpb & (ok(z, v, e, d) | v<=d | stopsWithin(e-z, v, min(fa, 0)))", 1); <(
  "Init": QE,
  "Post": QE,
  "Step": unfold; doall(?solve('R))
)
