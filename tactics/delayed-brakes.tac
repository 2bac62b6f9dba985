/* Air brakes, Theorem 1: safety with a delayed onset. */
model "../models/brakes/delayed.kyx"

/* The model's invariant says that the service brakes suffice, or the penalty brakes after the rest of the delay. */
auto
