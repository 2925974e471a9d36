monomial:
  title: monomials
  symbol: x
  parity: true
  direction: both
  polynomial: x**n
  equation: [0, x, -n]
  to_monomials: delta(k, 0)
  from_monomials: delta(k, 0)

bernstein:
  title: Bernstein polynomials
  symbol: b
  indices: 2
  direction: ascending
  interval: [0, 1]
  mirrored: true
  polynomial: binomial(n, m)*x**m*(1 - x)**(n - m)
  equation: [x*(1 - x), n*x - m]
  derivative: [n - m + 1, 2*m - n, -(m + 1)]
  to_monomials: (-1)**(n - m - k)*binomial(n, k)*binomial(n - k, m)
  from_monomials: (-1)**(n - m - k)*binomial(n, k)/binomial(n, m)
  from_monomials_ascending: binomial(n - m, k)/binomial(n, k)

zernike:
  title: Zernike radial polynomials
  symbol: R
  parity: true
  indices: 2
  interval: [0, 1]
  weight: x
  norm: 1/(2*n + 2)
  # Rodrigues' formula, in the square of x.
  polynomial: >-
    compose(derivative(x**((n + m)/2)*(x - 1)**((n - m)/2), (n - m)/2), x**2)
    /(x**m*factorial((n - m)/2))
  to_monomials: (-1)**k*binomial(n - k, k)*binomial(n - 2*k, (n - m)/2 - k)
  from_monomials: (n - 2*k + 1)/(n - k + 1)*binomial(n, k)/binomial(n, (n - m)/2)
  # The deltas give the limit at m = 0, k = n/2, where the plain formula is 0 times infinity.
  from_monomials_ascending: >-
    (-1)**k*(n - 2*k + delta(n, 2*k))*pochhammer(m + 1, (n - m)/2 - k - 1 + delta(n, 2*k))
    /(factorial((n - m)/2 - k)*binomial((n + m)/2, m))

# The coefficients of the factorials are Stirling numbers, which are no hypergeometric terms.
falling_factorial:
  title: falling factorials
  symbol: ff
  recurrence:
    initial: [1]
    next: (x - k)*p(k)

rising_factorial:
  title: rising factorials
  symbol: rf
  recurrence:
    initial: [1]
    next: (x + k)*p(k)

lagrange:
  title: Lagrange polynomials
  symbol: l
  nodal: true
