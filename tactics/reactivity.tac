/* Reactivity (statement 4): B is the least braking point that allows a cycle at full power. */
model "../models/etcs/reactivity.kyx"

implyR(1); equivR(1); <(
  /* Only if: the claim covers the train that is as close to e as it may be, and drives for all of ep. */
  reduce('Llast); QE,
  /* If: B has room for the distance and the speed that a cycle adds. */
  unfold; solve(1); QE
)
