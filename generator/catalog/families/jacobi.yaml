# Standardised as in DLMF 18.3. About the ends of [-1, 1] every coefficient is a single term.

jacobi:
  title: Jacobi polynomials
  symbol: P
  parameters: [alpha, beta]
  interval: [-1, 1]
  recurrence:
    initial: [1, ((alpha + beta + 2)*x + alpha - beta)/2]
    next: >-
      ((2*k + alpha + beta + 1)
      *((2*k + alpha + beta + 2)*(2*k + alpha + beta)*x + alpha**2 - beta**2)*p(k)
      - 2*(k + alpha)*(k + beta)*(2*k + alpha + beta + 2)*p(k - 1))
      /(2*(k + 1)*(k + alpha + beta + 1)*(2*k + alpha + beta))
  equation: [1 - x**2, beta - alpha - (alpha + beta + 2)*x, n*(n + alpha + beta + 1)]
  # Here and below, the deltas keep degree 0 defined where alpha + beta = -1.
  norm: >-
    2**(alpha + beta + 1)*gamma(n + alpha + 1)*gamma(n + beta + 1)
    /(factorial(n)*gamma(n + alpha + beta + 1 + delta(n, 0))
    *((2*n + alpha + beta)*(1 - delta(n, 0)) + 1))
  centres:
    - at: 1
      scale: -1/2
      to_powers: >-
        (-1)**(n - k)*pochhammer(n + alpha + beta + 1, n - k)*pochhammer(alpha + n - k + 1, k)
        /(factorial(k)*factorial(n - k))
      from_powers: >-
        (-1)**(n - k)*factorial(n)/factorial(k)*pochhammer(alpha + n - k + 1, k)
        *((2*n - 2*k + alpha + beta)*(1 - delta(n, k)) + 1)
        /pochhammer(n - k + alpha + beta + 1 + delta(n, k), n + 1 - delta(n, k))
    - at: -1
      scale: 1/2
      to_powers: >-
        (-1)**k*pochhammer(n + alpha + beta + 1, n - k)*pochhammer(beta + n - k + 1, k)
        /(factorial(k)*factorial(n - k))
      from_powers: >-
        factorial(n)/factorial(k)*pochhammer(beta + n - k + 1, k)
        *((2*n - 2*k + alpha + beta)*(1 - delta(n, k)) + 1)
        /pochhammer(n - k + alpha + beta + 1 + delta(n, k), n + 1 - delta(n, k))

gegenbauer:
  title: Gegenbauer polynomials
  symbol: C
  parity: true
  parameters: [lambda]
  interval: [-1, 1]
  recurrence:
    initial: [1, 2*lambda*x]
    next: (2*(k + lambda)*x*p(k) - (k + 2*lambda - 1)*p(k - 1))/(k + 1)
  equation: [1 - x**2, -(2*lambda + 1)*x, n*(n + 2*lambda)]
  norm: >-
    pi*2**(1 - 2*lambda)*gamma(n + 2*lambda)/((n + lambda)*gamma(lambda)**2*factorial(n))
  to_monomials: (-1)**k*2**(n - 2*k)*pochhammer(lambda, n - k)/(factorial(k)*factorial(n - 2*k))
  from_monomials: >-
    (lambda + n - 2*k)*factorial(n)/(2**n*factorial(k)*pochhammer(lambda, n - k + 1))
  centres:
    - at: 1
      scale: -1/2
      to_powers: >-
        (-1)**(n - k)*pochhammer(2*lambda, 2*n - k)
        /(pochhammer(lambda + 1/2, n - k)*factorial(k)*factorial(n - k))
      from_powers: >-
        (-1)**(n - k)*2*(n - k + lambda)*factorial(n)*pochhammer(lambda + 1/2, n)
        /(factorial(k)*pochhammer(2*lambda, 2*n - k + 1))

legendre:
  title: Legendre polynomials
  symbol: P
  parity: true
  interval: [-1, 1]
  recurrence:
    initial: [1, x]
    next: ((2*k + 1)*x*p(k) - k*p(k - 1))/(k + 1)
  equation: [1 - x**2, -2*x, n*(n + 1)]
  norm: 2/(2*n + 1)
  to_monomials: (-1)**k*binomial(n, k)*binomial(2*n - 2*k, n)/2**n
  from_monomials: (n - 2*k + 1/2)*factorial(n)/(2**n*factorial(k)*pochhammer(1/2, n - k + 1))
  centres:
    - at: 1
      scale: -1/2
      to_powers: (-1)**(n - k)*binomial(n, k)*binomial(2*n - k, n)
      from_powers: >-
        (-1)**(n - k)*(2*n - 2*k + 1)*factorial(n)**2/(factorial(k)*factorial(2*n - k + 1))

chebyshev_t:
  title: Chebyshev polynomials of the first kind
  symbol: T
  parity: true
  interval: [-1, 1]
  recurrence: &chebyshev
    initial: [1, x]
    next: 2*x*p(k) - p(k - 1)
  equation: [1 - x**2, -x, n**2]
  norm: pi*(1 + delta(n, 0))/2
  to_monomials: >-
    (-1)**k*2**(n - 2*k - 1)*binomial(n - k, k)*(n + 2*delta(n, 0))/(n - k + delta(n, 0))
  from_monomials: (2 - delta(n, 2*k))*binomial(n, k)/2**n
  centres:
    - at: 1
      scale: -1/2
      to_powers: (-4)**(n - k)*binomial(2*n - k, k)*(n + delta(n, 0))/(2*n - k + delta(n, 0))
      from_powers: (-1)**(n - k)*(2 - delta(n, k))*binomial(2*n, k)/4**n

chebyshev_u:
  title: Chebyshev polynomials of the second kind
  symbol: U
  parity: true
  interval: [-1, 1]
  recurrence: {<<: *chebyshev, initial: [1, 2*x]}
  equation: [1 - x**2, -3*x, n*(n + 2)]
  norm: pi/2
  to_monomials: (-1)**k*2**(n - 2*k)*binomial(n - k, k)
  from_monomials: (n - 2*k + 1)/(n - k + 1)*binomial(n, k)/2**n
  centres:
    - at: 1
      scale: -1/2
      to_powers: (-4)**(n - k)*binomial(2*n - k + 1, k)
      from_powers: (-1)**(n - k)*(n - k + 1)/(n + 1)*binomial(2*n + 2, k)/4**n

chebyshev_v:
  title: Chebyshev polynomials of the third kind
  symbol: V
  interval: [-1, 1]
  recurrence: {<<: *chebyshev, initial: [1, 2*x - 1]}
  equation: [1 - x**2, 1 - 2*x, n*(n + 1)]
  norm: pi
  centres:
    - at: 1
      scale: -1/2
      to_powers: (-4)**(n - k)*binomial(2*n - k, k)
      from_powers: (-1)**(n - k)*(2*n - 2*k + 1)/(2*n + 1)*binomial(2*n + 1, k)/4**n
    - at: -1
      scale: 1/2
      to_powers: (-1)**k*4**(n - k)*(2*n + 1)/(2*n - 2*k + 1)*binomial(2*n - k, k)
      from_powers: binomial(2*n + 1, k)/4**n

chebyshev_w:
  title: Chebyshev polynomials of the fourth kind
  symbol: W
  interval: [-1, 1]
  recurrence: {<<: *chebyshev, initial: [1, 2*x + 1]}
  equation: [1 - x**2, -1 - 2*x, n*(n + 1)]
  norm: pi
  centres:
    - at: 1
      scale: -1/2
      to_powers: (-4)**(n - k)*(2*n + 1)/(2*n - 2*k + 1)*binomial(2*n - k, k)
      from_powers: (-1)**(n - k)*binomial(2*n + 1, k)/4**n
    - at: -1
      scale: 1/2
      to_powers: (-1)**k*4**(n - k)*binomial(2*n - k, k)
      from_powers: (2*n - 2*k + 1)/(2*n + 1)*binomial(2*n + 1, k)/4**n

# The weights on [0, 1] are powers of x and 1 - x without a constant factor.
shifted_legendre:
  title: shifted Legendre polynomials
  symbol: P*
  like: legendre
  argument: 2*x - 1
  norm: 1/(2*n + 1)

shifted_chebyshev_t:
  title: shifted Chebyshev polynomials of the first kind
  symbol: T*
  like: chebyshev_t
  argument: 2*x - 1
  norm: pi*(1 + delta(n, 0))/2

shifted_chebyshev_u:
  title: shifted Chebyshev polynomials of the second kind
  symbol: U*
  like: chebyshev_u
  argument: 2*x - 1
  norm: pi/8

shifted_chebyshev_v:
  title: shifted Chebyshev polynomials of the third kind
  symbol: V*
  like: chebyshev_v
  argument: 2*x - 1
  norm: pi/2

shifted_chebyshev_w:
  title: shifted Chebyshev polynomials of the fourth kind
  symbol: W*
  like: chebyshev_w
  argument: 2*x - 1
  norm: pi/2
