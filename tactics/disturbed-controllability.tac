/* Controllability under disturbance (statement 9). */
model "../models/etcs/disturbed-controllability.kyx"

implyR(1); equivR(1); <(
  /* Only if: the disturbance may be at its worst throughout, which is an equation with a solution. */
  dRefine("p'=v, v'=-b+u", 'L); solve('L); QE,
  /* If: the constraint is invariant, whatever the derivative of v within its bounds. */
  diffInvariant("controllableD(p, v, e, d)", 1); dW(1); QE
)
