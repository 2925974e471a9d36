# Families in two variables, each with its radial polynomials or its kind.
surfaces:
  zernike_2d: {radial: zernike}
  monomial_2d: {kind: powers}
  samples_2d: {kind: samples}

# What people write, and the family that they mean.
hints:
  bezier: bernstein
  bézier: bernstein
  power: monomial
  powers: monomial
  polynomial: monomial
  taylor: monomial
  chebyshev: chebyshev_t
  tchebycheff: chebyshev_t
  ultraspherical: gegenbauer
  qcon: zernike
  noll: zernike_2d
  fringe: zernike_2d
  cartesian: monomial_2d
  xy: monomial_2d
