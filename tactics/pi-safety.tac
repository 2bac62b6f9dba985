/* PI safety (statement 8): the PI controller keeps the train safe. */
model "../models/etcs/pi-safety.kyx"

implyR(1);
loop("controllable(p, v, e, d)", 1); <(
  "Init": id,
  "Post": QE,
  "Step":
    unfold; doall(
      /* The RBC's cases are arithmetic, and so is the impossible case that atp brakes and a is not -b. */
      QE
      /* A braking train follows a polynomial. */
      | solve('R); QE
      /* Under the PI controller there is room, throughout, for full power in the rest of the cycle. */
      | diffInvariant("e-p >= reach(v, d, A, b, ep-t)", 'R); dW('R); QE
    )
)
