/* Some braking point (statement 3) keeps the train safe for a cycle. */
model "../models/etcs/braking-point.kyx"

/* For each message of the RBC and each choice of the driver, ... */
unfold; doall(
  /* ... put the braking point where the train is, so that it brakes at once. */
  existsR("e-p", 1);
  unfold; doall(solve('R); QE)
)
