/* Two trains (statement 12) never meet. */
model "../models/etcs/two-trains.kyx"

implyR(1);
/* Both can stop in time, and the follower's authority ends behind the leader. */
loop("stops(p1, v1, e1) & stops(p2, v2, e2) & p1>=e2", 1); <(
  "Init": prop,
  /* The follower is within its authority, hence behind the leader. */
  "Post": QE,
  /* Each train is slow or fast and brakes or not, which makes 16 cases of motion, and the RBC has three. */
  "Step": unfold; doall(?solve('R); QE)
)
