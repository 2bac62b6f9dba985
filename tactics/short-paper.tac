/* Safety of the short paper's model. */
model "../models/etcs/short-paper.kyx"

implyR(1);
/* The train can always stop before m. */
loop("v^2<=2*b*(m-p) & v>=0", 1); <(
  "Init": prop,
  "Post": QE,
  /* Four cases of motion, and two of the RBC. */
  "Step": unfold; doall(?solve('R); QE)
)
