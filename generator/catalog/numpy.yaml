# NumPy's polynomial classes: the family of their members, and the order in which they iterate.
Polynomial: {family: monomial, order: low_to_high}
poly1d: {family: monomial, order: high_to_low}
Chebyshev: {family: chebyshev_t, order: low_to_high}
Legendre: {family: legendre, order: low_to_high}
Laguerre: {family: laguerre, order: low_to_high}
Hermite: {family: hermite, order: low_to_high}
HermiteE: {family: hermite_e, order: low_to_high}
