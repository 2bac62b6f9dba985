/* Air brakes, Theorem 2: safety when the force of the penalty brakes builds up gradually. */
model "../models/brakes/gradual.kyx"

tactic moves as (solve('R); QE);

implyR(1);
loop("v>=0 & d>=0 & j<=0 & fa>=-Fpb & (ok(z, v, e, d) | v<=d | stopsWithin(e-z, v, min(fa, 0)))", 1); <(
  "Init": QE,
  /* A moving train needs some room to stop, so past e it is slow enough. */
  "Post": QE,
  "Step": unfold; <(
    /* Track control leaves room for the service brakes. */
    prop,
    /* Free driving. Its own test says why it is safe, so the invariant's reason is not needed. */
    hideL('Llast); orL('L); <(
      /* There is room for a cycle at full power, and then for the service brakes. */
      moves,
      /* Otherwise let w bound the speed in this cycle. After the cycle there is room to stop from w, ... */
      discreteGhost("cycleSpeed(v, max(fa, 0))", "w", 1);
      cut("\exists room (e-z >= cycleDistance(v, max(fa, 0))+room
                         & (isFast(w) & room=mFast(w) | !isFast(w) & room=mSlow(w)))"); <(
        "Use": existsL('Llast); andL('Llast); MR("v>=0 & fa>=-Fpb & v<=w & e-z>=room", 1); <(
          hideL('Llast); hideL('L~="slowMinus() | slowPlus() | fastMinus() | fastPlus()"); moves,
          /* ... and the stopping distance only shrinks with less speed or more force. */
          QE
        ),
        "Show": hideR(1); chaseAt('L); QE
      )
    ),
    /* Braking: by the service brakes; not at all; at full force; along the ramp, which conserves the stopping point. */
    moves, moves, moves, moves
  )
)
