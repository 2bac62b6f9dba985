/* Air brakes, Theorem 3: the train does not stop too early. */
model "../models/brakes/late-braking.kyx"

/* The model's invariant bounds the distance left by the margin at the speed at which braking began. */
auto
