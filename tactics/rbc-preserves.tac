/* The RBC preserves controllability (statement 2a). */
model "../models/etcs/rbc-preserves.kyx"

/* An emergency leaves the authority as it was, so only a new authority is left to check. */
unfold;
/* Add the inequalities of C and M. */
QE
