# The classical families on infinite intervals, standardised as in DLMF 18.3.

laguerre:
  title: Laguerre polynomials
  symbol: L
  parameters: [alpha]
  defaults: {alpha: 0}
  recurrence:
    initial: [1, 1 + alpha - x]
    next: ((2*k + 1 + alpha - x)*p(k) - (k + alpha)*p(k - 1))/(k + 1)
  equation: [x, alpha + 1 - x, n]
  norm: gamma(n + alpha + 1)/factorial(n)
  to_monomials: (-1)**(n - k)*pochhammer(alpha + n - k + 1, k)/(factorial(k)*factorial(n - k))
  from_monomials: (-1)**(n - k)*factorial(n)*pochhammer(alpha + n - k + 1, k)/factorial(k)

hermite:
  title: Hermite polynomials (physicists')
  symbol: H
  parity: true
  recurrence:
    initial: [1, 2*x]
    next: 2*x*p(k) - 2*k*p(k - 1)
  equation: [1, -2*x, 2*n]
  norm: pi**(1/2)*2**n*factorial(n)
  to_monomials: (-1)**k*2**(n - 2*k)*factorial(n)/(factorial(k)*factorial(n - 2*k))
  from_monomials: factorial(n)/(2**n*factorial(k)*factorial(n - 2*k))

hermite_e:
  title: Hermite polynomials (probabilists')
  symbol: He
  parity: true
  recurrence:
    initial: [1, x]
    next: x*p(k) - k*p(k - 1)
  equation: [1, -x, n]
  norm: (2*pi)**(1/2)*factorial(n)
  to_monomials: (-1)**k*factorial(n)/(2**k*factorial(k)*factorial(n - 2*k))
  from_monomials: factorial(n)/(2**k*factorial(k)*factorial(n - 2*k))
