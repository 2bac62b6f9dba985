//! Polynomials, gcd, factoring, resultants and real roots. Knows no logic.
