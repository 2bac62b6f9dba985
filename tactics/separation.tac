/* Separation: trains within disjoint authorities cannot collide. */
model "../models/etcs/separation.kyx"

/* If they were at the same position, that position would lie in both authorities. */
unfold; existsR("p1", 'R); QE
