# With the folder beside it, a project as commit c25e6f8 wrote it. Never regenerate or edit either.
version: 1
defaults:
  c: {type: float}
families:
  bessel:
    title: Bessel
    recurrence:
      initial: [1, x + 1]
      next: (2*k + 1)*x*p(k) + p(k - 1)
    to_monomials: factorial(2*n - k)/(factorial(k)*factorial(n - k)*2**(n - k))
  bspline:               # a name that the catalog has taken since
    like: legendre
    argument: x/2
conversions:
  reach:
    from: bessel
    to: bernstein
    max_degree: 16
    c: {type: double}
  wide:
    from: bspline
    to: {family: monomial, direction: descending}
    degree: 2
    c: {type: q15}
  pupil:
    from: {family: zernike_2d, indexing: noll, terms: 4}
    to: {family: monomial_2d, degree: 2}
    languages: python
