/* ETCS safety (statement 5): a train that starts controllable never passes its authority too fast. */
model "../models/etcs/safety.kyx"

/* One cycle of motion, whose solution is a polynomial in time. */
tactic drives as (solve('R); QE);

/* The train protection either overrides the driver or leaves the train free. */
tactic protects as (
  composeb(1); composeb(1); assignb(1); choiceb(1); andR(1); <(
    /* Brake: a braking train stays controllable, since that is what controllable means. */
    unfold; drives,
    /* Free: the braking point is still ahead, so the train can afford a cycle at any acceleration. */
    unfold; drives
  )
);

implyR(1);
loop("controllable(p, v, e, d)", 1); <(
  /* The train starts controllable. */
  "Init": id,

  /* A controllable train that is past e is already slow enough. */
  "Post": QE,

  /* Each round keeps it controllable, whether the train moves or the RBC speaks. */
  "Step":
    choiceb(1); andR(1); <(
      /* Train: it picks an acceleration, is checked by the protection, and drives. */
      composeb(1); choiceb(1); andR(1); <(
        /* Below the recommended speed it may use any acceleration up to A. */
        composeb(1); testb(1); implyR(1); composeb(1); randomb(1); allR(1); testb(1); implyR(1);
        protects,
        /* Above it, it may only coast or brake. */
        composeb(1); testb(1); implyR(1); composeb(1); randomb(1); allR(1); testb(1); implyR(1);
        protects
      ),

      /* RBC */
      choiceb(1); andR(1); <(
        /* An emergency message changes neither the train nor its authority. */
        assignb(1); id,
        /* A new authority is acceptable, so it asks no more than the old one. */
        unfold; QE
      )
    )
)
