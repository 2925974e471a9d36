# Families in two variables, each with its radial polynomials or its kind.
surfaces:
  zernike_2d: {radial: zernike}
  monomial_2d: {kind: powers}
  samples_2d: {kind: samples}

# A basis without a scheme of its own is evaluated in the first of these that keeps its digits.
evaluated_through: [bernstein, chebyshev_t]
