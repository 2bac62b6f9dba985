/* The freight train stops before its limit on any track. `auto` finds this proof too. */
model "../models/freight/safety.kyx"

implyR(1);
loop("limit-x>braking(v) & shoes<=0", 1); <(
  QE,
  QE,
  unfold; diffInvariant("t>=0", 1); diffInvariant("shoes<=0", 1); <(
    /* Resistance, curves and the air brakes only slow the train down. So at worst it has full power, downhill. */
    diffInvariant("v<=old(v)+(Pull+Steep)*t", 1);
    diffInvariant("x<=old(x)+old(v)*t+(Pull+Steep)*t^2/2", 1);
    dW(1); QE,

    /* While it brakes, the point at which it would stop at worst does not move ahead. */
    dI(1)
  )
)
