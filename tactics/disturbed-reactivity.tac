/* Reactivity under disturbance (statement 10). */
model "../models/etcs/disturbed-reactivity.kyx"

implyR(1); equivR(1); <(
  /* Only if: the worst case is a disturbance of u for the whole cycle. */
  chaseAt('Llast);
  dRefine("p'=v, v'=A+u, t'=1", 'Llast.0.0.1.0.1);
  reduce('Llast); QE,
  /* If: throughout, there is room for the worst case in the rest of the cycle. */
  unfold; diffInvariant("e-p >= reach(v, d, A+u, b-u, ep-t)", 1); dW(1); QE
)
