/* The RBC preserves controllability (statement 2a). */
model "../models/etcs/rbc-preserves.kyx"

unfold; <(
  /* An emergency leaves the authority as it was. */
  id,
  /* For a new authority, add the inequalities of C and M. */
  QE
)
