/* Safety under disturbance (statement 11). */
model "../models/etcs/disturbed-safety.kyx"

implyR(1);
loop("controllableD(p, v, e, d) & d>=0", 1); <(
  "Init": prop,
  "Post": QE,
  "Step":
    unfold; doall(
      /* The RBC */
      QE
      /* A braking train slows by at least b-u, so the invariant holds throughout. */
      | dIClose('R)
      /* A free train keeps room for the worst case in the rest of the cycle. */
      | diffInvariant("e-p >= reach(v, d, A+u, b-u, ep-t)", 'R); dW('R); QE
    )
)
