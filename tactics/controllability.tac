/* Controllability (statement 1): the constraint C is exactly what braking can achieve. */
model "../models/etcs/controllability.kyx"

implyR(1); equivR(1); <(
  /* Only if: the run that brakes all the way must be safe too. */
  solve('L); QE,
  /* If: v^2-2*b*(e-p) does not change while the train brakes. */
  solve('R); QE
)
