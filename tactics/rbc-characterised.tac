/* The RBC is characterised (statement 2b): M is the weakest constraint on a new authority. */
model "../models/etcs/rbc-characterised.kyx"

/* An emergency, and a new authority. */
unfold; doall(
  equivR(1); <(
    /* If M holds, any train that was controllable still is. */
    unfold; QE,
    /* Conversely, take the train that is at e0 with speed d0: it was just controllable. */
    chaseAt('L); QE
  )
)
