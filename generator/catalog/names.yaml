# Families in two variables, each with its radial polynomials or its kind.
surfaces:
  zernike_2d: {radial: zernike}
  monomial_2d: {kind: powers}
  samples_2d: {kind: samples}
